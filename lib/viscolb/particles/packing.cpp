#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/packer.hpp>
#include <viscolb/particles/packing.hpp>

namespace viscolb {

std::vector<Particle> random_packing(const Domain& domain, std::vector<Particle> particles, std::uint64_t seed,
                                     const std::optional<Shape>& centers_within) {
  detail::PackingRules rules{seed};
  if (centers_within)
    rules.has_room = [&](const Vec3& center, const detail::BodyShape& /*hull*/) {
      return centers_within->contains(center);
    };
  detail::pack(domain, rules, particles);
  return particles;
}

std::vector<Vec3> random_packing(const Domain& domain, double radius, Index count, std::uint64_t seed,
                                 const std::optional<Shape>& centers_within) {
  detail::require_positive(radius, "the radius of the packed spheres");
  detail::require(count >= 1, "a packing needs at least one sphere, not {}", count);
  // Before the list is made, which could fill the memory.
  detail::require(static_cast<double>(count) * detail::volume_of(radius, domain.dimensions) <=
                      static_cast<double>(domain.box().size()),
                  "{} spheres of radius {} cannot be packed: they do not fit in the domain", count, radius);
  std::vector<Vec3> centers;
  for (const Particle& sphere :
       random_packing(domain, std::vector<Particle>(count, Particle::sphere({}, radius)), seed, centers_within))
    centers.push_back(sphere.position);
  return centers;
}

}  // namespace viscolb
