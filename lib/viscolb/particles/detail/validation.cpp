#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/cell_map.hpp>
#include <viscolb/particles/detail/bodies.hpp>
#include <viscolb/particles/detail/validation.hpp>

namespace viscolb::detail {
namespace {

constexpr double smallest_radius = 2;
/// The least radius of curvature. A sharper tip would fall between the lines that carry the markers.
constexpr double sharpest_tip = 0.75;
/// A link's offset from the centre is stored in 16 bits, and the count of a sphere's rows in 32.
constexpr double largest_radius = 20000;
/// Between a particle and its own periodic image, so that the layers of cells around the two do not meet.
constexpr double room_for_image = 6;

bool in_plane(const Vec3& v) { return v[2] == 0; }
bool across_plane(const Vec3& v) { return v[0] == 0 && v[1] == 0; }

void validate_proportions(const Particle& particle, std::size_t index, int dimensions) {
  const Sphere& first = particle.spheres.front();
  const auto is_stretched = [](const Sphere& sphere) { return sphere.proportions != Vec3{1, 1, 1}; };
  if (std::none_of(particle.spheres.begin(), particle.spheres.end(), is_stretched)) return;
  require(particle.spheres.size() == 1, "particle {} is a cluster, and can hold no ellipsoid", index);
  const Vec3& p = first.proportions;
  require((p[2] == 0) == (dimensions == 2), "particle {} needs {} semi-axes in this domain", index, dimensions);
  require(is_finite(p) && std::min({p[0], p[1], p[2]}) >= 0 && std::max({p[0], p[1], p[2]}) == 1,
          "the largest of the proportions of particle {} must be 1, as Particle::ellipsoid makes it", index);
  const double least = shape_of(first, {}).least();
  require(least >= (1 - 1e-12) * smallest_radius,
          "particle {} is too small to resolve: its least semi-axis must be at least {} cells, not {:g}", index,
          smallest_radius, least);
  require(least * least / first.radius >= (1 - 1e-12) * sharpest_tip,
          "particle {} is too pointed to resolve: its tips have a radius of {:.3g} cells, and need {}. With a longest "
          "semi-axis of {:g} cells, the least must be {:.3g}",
          index, least * least / first.radius, sharpest_tip, first.radius, std::sqrt(sharpest_tip * first.radius));
}

void validate_spheres(const Particle& particle, std::size_t index, const Domain& domain) {
  require(!particle.spheres.empty(), "particle {} has no sphere", index);
  validate_proportions(particle, index, domain.dimensions);
  for (const Sphere& sphere : particle.spheres) {
    const Slip& slip = sphere.slip;
    require(sphere.radius >= smallest_radius,
            "particle {} is too small to resolve: its radius must be at least {} cells, not {}", index, smallest_radius,
            sphere.radius);
    require(sphere.radius <= largest_radius && is_finite(sphere.center), "particle {} is too large for any box", index);
    require(std::abs(slip.b1) + std::abs(slip.b2) + std::abs(slip.swirl) < 1,
            "the slip of particle {} must be below one cell a step", index);
    require(is_finite(slip.axis) && norm(slip.axis) > 0, "the slip of particle {} needs an axis", index);
    require(domain.dimensions == 3 || (in_plane(sphere.center) && in_plane(slip.axis) && slip.swirl == 0),
            "a sphere of particle {} lies or slips out of the plane of a planar flow", index);
  }
  const double reach = reach_of(particle);
  const VolumeMoments moments = moments_of(particle, domain.dimensions);
  require(norm(moments.first) < 1e-9 * reach * moments.volume,
          "the spheres of particle {} must be given from their centre of mass, as Particle::cluster gives them", index);
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    require(!domain.periodic[axis] || domain.cells[axis] >= 2 * reach + room_for_image,
            "particle {} is too large for its box: it needs {} cells along each periodic axis, and has {}", index,
            std::ceil(2 * reach + room_for_image), domain.cells[axis]);
  }
}

void validate_motion(const Particle& particle, std::size_t index, int dimensions) {
  constexpr double farthest = 1e9;
  const Quaternion& q = particle.orientation;
  require(norm(particle.position) < farthest, "the position of particle {} must be finite", index);
  require(is_finite(particle.force) && is_finite(particle.torque), "the force and torque on particle {} must be finite",
          index);
  require(std::abs(q.scalar * q.scalar + dot(q.vector, q.vector) - 1) < 1e-3,
          "the orientation of particle {} must be a unit quaternion", index);
  require(norm(particle.velocity) + norm(particle.angular_velocity) * particle.spheres.front().radius < 1,
          "the surface of particle {} must move less than one cell a step", index);
  require(std::isfinite(particle.density) && particle.density > 0, "the density of particle {} must be positive",
          index);
  require(dimensions == 3 ||
              (in_plane(particle.position) && in_plane(particle.velocity) && in_plane(particle.force) &&
               across_plane(particle.angular_velocity) && across_plane(particle.torque) && across_plane(q.vector)),
          "particle {} lies, moves or turns out of the plane of a planar flow", index);

  const auto require_consistent = [&](Motion motion, const char* kind, const Vec3& velocity, const Vec3& load) {
    require(motion == Motion::free || load == Vec3{},
            "the {} of particle {} is not free, so nothing can be applied to it", kind, index);
    require(motion != Motion::fixed || velocity == Vec3{}, "the {} of particle {} is fixed, so it can have no velocity",
            kind, index);
  };
  require_consistent(particle.translation, "translation", particle.velocity, particle.force);
  require_consistent(particle.rotation, "rotation", particle.angular_velocity, particle.torque);
}

// Only the nearest image of a neighbour is felt, so no two images may be in contact at once.
void require_single_images(const std::vector<Particle>& particles, const Domain& domain) {
  if (particles.size() < 2) return;
  std::vector<double> radii(particles.size());
  for (std::size_t i = 0; i < particles.size(); ++i) {
    for (const Sphere& sphere : particles[i].spheres) radii[i] = std::max(radii[i], sphere.radius);
  }
  std::partial_sort(radii.begin(), radii.begin() + 2, radii.end(), std::greater<>());
  const double needed = 2 * (radii[0] + radii[1] + 1);
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    require(
        !domain.periodic[axis] || domain.cells[axis] >= needed,
        "particles of radius {:g} and {:g} are too large for their box: they need {} cells along each periodic axis, "
        "and have {}",
        radii[0], radii[1], std::ceil(needed), domain.cells[axis]);
  }
}

}  // namespace

void validate_particles(const std::vector<Particle>& particles, const Contacts& contacts, const Domain& domain) {
  constexpr double widest_repulsion = 0.5;
  require(contacts.repulsion_range >= 0 && contacts.repulsion_range <= widest_repulsion,
          "contacts.repulsion_range must be between 0 and {} cells, not {}", widest_repulsion,
          contacts.repulsion_range);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    validate_spheres(particles[i], i, domain);
    validate_motion(particles[i], i, domain.dimensions);
  }
  require_single_images(particles, domain);
}

std::optional<OpenFace> open_face_near(const Placement& place, const BodyShape& solid, const Outside& outside) {
  const Domain& domain = outside.domain();
  const Vec3 center = domain.center(place.anchor) + place.excess;
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    for (const int side : {0, 1}) {
      Vec3 beyond = center;
      beyond[axis] = side * domain.cells[axis] + side - 0.5;
      const bool is_near = std::abs(beyond[axis] - center[axis]) < solid.extent(axis) + halo_width + 0.5;
      if (!is_near) continue;
      const Continuation there = outside.continuation(beyond);
      if (there.point != beyond) return OpenFace{face_of(axis, side), there.outlet};
    }
  }
  return {};
}

void require_clear_of_walls(const std::vector<Particle>& particles, const CellMap& map) {
  const Domain& domain = map.layout().domain;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    for (const Sphere& sphere : particles[i].spheres) {
      const Placement place =
          Placement::of(particles[i].position + particles[i].orientation.rotate(sphere.center), domain);
      const BodyShape solid = shape_of(sphere, particles[i].orientation);
      if (const std::optional<OpenFace> near = open_face_near(place, solid, map.outside())) {
        throw InputError(fmt::format("particle {} must stay {} cells clear of face {}, which is open", i, halo_width,
                                     name_of(near->face)));
      }
      const std::vector<int> ranks = map.partition().ranks_near(domain.center(place.anchor), sphere.radius + 1);
      if (!std::binary_search(ranks.begin(), ranks.end(), map.communicator().rank())) continue;
      const int reach = static_cast<int>(sphere.radius) + 1;
      const Cell corner{reach, reach, domain.dimensions == 3 ? reach : 0};
      for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& offset) {
        if (!solid.holds(place.to_cell(offset))) return;
        const Cell cell = domain.wrap(place.anchor + offset);
        require(map.layout().owned.contains(cell) ? map.is_fluid(cell) : domain.box().contains(cell),
                "particle {} is inside a wall at cell ({}, {}, {})", i, cell[0], cell[1], cell[2]);
      });
    }
  }
}

}  // namespace viscolb::detail
