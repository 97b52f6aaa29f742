#include <cmath>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/overlap.hpp>

namespace viscolb {

Particle Particle::sphere(const Vec3& position, double radius) { return {{Sphere{{}, radius}}, position}; }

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

double detail::reach_of(const Particle& particle) {
  double reach = 0;
  for (const Sphere& sphere : particle.spheres) reach = std::max(reach, norm(sphere.center) + sphere.radius);
  return reach;
}

detail::VolumeMoments detail::moments_of(const Particle& particle, int dimensions) {
  VolumeMoments moments{-particle.overlap.volume, -particle.overlap.first, {}};
  for (int i = 0; i < 3; ++i) moments.second[i] = -particle.overlap.second[i];
  for (const Sphere& sphere : particle.spheres) {
    const double volume = volume_of(sphere.radius, dimensions);
    moments.volume += volume;
    moments.first += volume * sphere.center;
    for (int i = 0; i < dimensions; ++i) {
      moments.second[i] += (volume * sphere.center[i]) * sphere.center;
      moments.second[i][i] += volume * sphere.radius * sphere.radius / (dimensions + 2);
    }
  }
  return moments;
}

}  // namespace viscolb
