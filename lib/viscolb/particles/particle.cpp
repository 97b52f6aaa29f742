#include <cmath>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/overlap.hpp>

namespace viscolb {

Particle Particle::sphere(const Vec3& position, double radius) { return {{Sphere{{}, radius}}, position}; }

Particle Particle::ellipsoid(const Vec3& position, const Vec3& semi_axes) {
  detail::require(detail::is_finite(semi_axes) && semi_axes[0] > 0 && semi_axes[1] > 0 && semi_axes[2] >= 0,
                  "the semi-axes of an ellipsoid must be positive, not {}, {} and {}", semi_axes[0], semi_axes[1],
                  semi_axes[2]);
  const double longest = std::max({semi_axes[0], semi_axes[1], semi_axes[2]});
  return {{Sphere{{}, longest, {}, {semi_axes[0] / longest, semi_axes[1] / longest, semi_axes[2] / longest}}},
          position};
}

Particle Particle::cluster(std::vector<Sphere> spheres, int dimensions) {
  detail::require(!spheres.empty(), "a cluster needs at least one sphere");
  Vec3 moment{};
  double weight = 0;
  for (const Sphere& sphere : spheres) {
    detail::require_positive(sphere.radius, "the radius of a sphere in a cluster");
    moment += std::pow(sphere.radius, dimensions) * sphere.center;
    weight += std::pow(sphere.radius, dimensions);
  }
  const Vec3 position = (1 / weight) * moment;
  for (Sphere& sphere : spheres) sphere.center -= position;
  return {std::move(spheres), position};
}

Particle Particle::united(std::vector<Sphere> spheres, int dimensions) {
  Particle particle = cluster(std::move(spheres), dimensions);
  detail::VolumeMoments& overlap = particle.overlap = detail::overlap_of(particle.spheres, dimensions);
  const Vec3 center = (-1 / detail::volume_of(particle, dimensions)) * overlap.first;
  particle.position += center;
  for (Sphere& sphere : particle.spheres) sphere.center -= center;
  const Vec3 first = overlap.first - overlap.volume * center;
  for (int i = 0; i < 3; ++i) overlap.second[i] -= center[i] * first + overlap.first[i] * center;
  overlap.first = first;
  return particle;
}

Particle detail::scaled(Particle particle, double factor, int dimensions) {
  for (Sphere& sphere : particle.spheres) {
    sphere.center *= factor;
    sphere.radius *= factor;
  }
  const double by_volume = std::pow(factor, dimensions);
  particle.overlap.volume *= by_volume;
  particle.overlap.first *= by_volume * factor;
  for (Vec3& row : particle.overlap.second.values) row *= by_volume * factor * factor;
  return particle;
}

double detail::reach_of(const Particle& particle) {
  double reach = 0;
  for (const Sphere& sphere : particle.spheres) reach = std::max(reach, norm(sphere.center) + sphere.radius);
  return reach;
}

detail::VolumeMoments detail::moments_of(const Particle& particle, int dimensions) {
  VolumeMoments moments{-particle.overlap.volume, -particle.overlap.first, {}};
  for (int i = 0; i < 3; ++i) moments.second[i] = -particle.overlap.second[i];
  for (const Sphere& sphere : particle.spheres) {
    double volume = volume_of(sphere.radius, dimensions);
    for (int i = 0; i < dimensions; ++i) volume *= sphere.proportions[i];
    moments.volume += volume;
    moments.first += volume * sphere.center;
    for (int i = 0; i < dimensions; ++i) {
      moments.second[i] += (volume * sphere.center[i]) * sphere.center;
      const double semi_axis = sphere.radius * sphere.proportions[i];
      moments.second[i][i] += volume * semi_axis * semi_axis / (dimensions + 2);
    }
  }
  return moments;
}

}  // namespace viscolb
