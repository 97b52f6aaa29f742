#include <cmath>
#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/particles/particle.hpp>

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

}  // namespace viscolb
