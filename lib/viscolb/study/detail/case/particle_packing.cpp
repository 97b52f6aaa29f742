#include <fmt/format.h>

#include <algorithm>
#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/particles/detail/draws.hpp>
#include <viscolb/particles/detail/packer.hpp>
#include <viscolb/study/detail/case/particle_packing.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double max_particles = 1e7;
constexpr double wall_clearance = 0.8;

/// Points that are less than a cell apart when the unit sphere or circle is stretched to this radius.
std::vector<Vec3> feelers(double radius, int dimensions) {
  constexpr double golden_angle = 2.399963229728653;
  const auto count = static_cast<int>(dimensions == 3 ? 25 * radius * radius : 10 * radius);
  std::vector<Vec3> points;
  for (int i = 0; i < count; ++i) {
    const double height = dimensions == 3 ? 1 - (2.0 * i + 1) / count : 0;
    const double angle = dimensions == 3 ? golden_angle * i : 2 * pi * i / count;
    const double aside = std::sqrt(1 - height * height);
    points.push_back({aside * std::cos(angle), aside * std::sin(angle), height});
  }
  return points;
}

class Room {
 public:
  Room(const Settings& settings, std::optional<Shape> region, double largest_radius)
      : settings_(settings),
        region_(std::move(region)),
        open_faces_(open_faces(settings.openings)),
        walls_(settings),
        others_(bounds_of_others(settings, largest_radius)) {
    if (!settings.walls.empty()) feelers_ = feelers(largest_radius + wall_clearance, settings.domain.dimensions);
  }

  bool operator()(const Vec3& center, const BodyShape& hull) const {
    const auto is_near = [&](Face face) {
      const int axis = axis_of(face);
      return std::abs(center[axis] - side_of(face) * settings_.domain.cells[axis]) < hull.extent(axis) + 3;
    };
    return (!region_ || region_->contains(center)) && std::none_of(open_faces_.begin(), open_faces_.end(), is_near) &&
           !meets_other(center, hull) && !meets_wall(center, hull);
  }

 private:
  static std::vector<Bounds> bounds_of_others(const Settings& settings, double largest_radius) {
    std::vector<Bounds> taken;
    for (const Particle& other : settings.particles)
      taken.push_back(
          Bounds::of(settings.domain.wrap_point(other.position)).widened(largest_radius + reach_of(other) + 1));
    return taken;
  }

  bool meets_other(const Vec3& center, const BodyShape& hull) const {
    const Domain& domain = settings_.domain;
    bool meets = false;
    if (settings_.particles.empty()) return meets;
    for_each_cell(domain.images().adjacent(), [&](const Cell& periods) {
      others_.for_each_meeting(
          Bounds::of(center + domain.images().shift(convert<double, 3>(periods))), [&](int number) {
            const Particle& other = settings_.particles[number];
            const Vec3 apart = domain.nearest_image(other.position - center);
            meets = meets || apart == Vec3{} ||
                    separation_of(hull.spread(), hull_of(other).spread(), apart).gap < PackingRules{}.clearance;
          });
    });
    return meets;
  }

  bool meets_wall(const Vec3& center, const BodyShape& hull) const {
    const auto is_solid = [&](const Vec3& unit) {
      const Vec3& a = hull.own.semi_axes;
      const Vec3 foot = hull.is_round ? hull.radius * unit
                                      : hull.orientation.rotate({a[0] * unit[0], a[1] * unit[1], a[2] * unit[2]});
      return walls_.is_solid(center + foot + wall_clearance * hull.normal_at(foot));
    };
    return !feelers_.empty() && (walls_.is_solid(center) || std::any_of(feelers_.begin(), feelers_.end(), is_solid));
  }

  const Settings& settings_;
  std::optional<Shape> region_;
  std::vector<Face> open_faces_;
  WallFinder walls_;
  BoundsTree others_;
  std::vector<Vec3> feelers_;
};

/// That of the cells outside the walls, within the region.
double open_volume(const std::optional<Shape>& region, const Settings& settings) {
  if (!region && settings.walls.empty()) return static_cast<double>(settings.domain.box().size());
  const WallFinder walls(settings);
  double volume = 0;
  for_each_cell(settings.domain.box(), [&](const Cell& cell) {
    const Vec3 center = settings.domain.center(cell);
    if ((!region || region->contains(center)) && !walls.is_solid(center)) ++volume;
  });
  return volume;
}

/// So many, or as many as come nearest to the volume fraction.
std::vector<Particle> draw_sizes(const Section& section, const Particle& model, const Settings& settings,
                                 const std::optional<Shape>& region, std::uint64_t seed) {
  const int dimensions = settings.domain.dimensions;
  const double spread = read_size_spread(section, model);
  const double volume = volume_of(model, dimensions);
  const bool is_counted = section.has("count");
  const char* const key = is_counted ? "count" : "volume_fraction";
  double wanted = is_counted ? static_cast<double>(section.integer(key, Interval::closed(1, max_particles)))
                             : section.number(key, Interval::open(0, 1)) * open_volume(region, settings) / volume;
  if (std::rint(wanted) < 1 || wanted > max_particles)
    section.fail(key, fmt::format("comes to {:g} particles", std::rint(wanted)));
  if (wanted * volume > static_cast<double>(settings.domain.box().size()))
    section.fail(key, "is more than can be packed: the particles do not fit in the domain");
  Draws draws(seed, 0);
  std::vector<Particle> particles;
  while (wanted > 0.5 || particles.empty()) {
    const double factor = draws.size_factor(spread);
    particles.push_back(scaled(model, factor, dimensions));
    wanted -= is_counted ? 1 : std::pow(factor, dimensions);
  }
  return particles;
}

}  // namespace

double read_size_spread(const Section& section, const Particle& model) {
  const double spread = section.has("size_spread") ? section.number("size_spread", Interval::closed(0, 0.5)) : 0;
  double least = HUGE_VAL;
  for (const Sphere& sphere : model.spheres) least = std::min(least, shape_of(sphere, {}).least());
  if (least < 2) {
    section.fail(section.choose({"radius", "semi_axes", "spheres"}),
                 fmt::format("is {:.3g} cells, and a particle needs 2", least));
  }
  if (least / largest_size_factor(spread) < 2) {
    section.fail("size_spread", fmt::format("gives particles of down to {:.3g} cells, and one needs 2",
                                            least / largest_size_factor(spread)));
  }
  return spread;
}

void add_at_random(const Section& section, const Particle& model, Settings& settings) {
  std::optional<Shape> region;
  if (section.has("region")) region = read_solid(section.table("region"), settings.domain).shape;
  PackingRules rules{static_cast<std::uint64_t>(section.integer("seed", Interval::closed(0, 1e15), 1))};
  std::vector<Particle> particles = draw_sizes(section, model, settings, region, rules.seed);
  double largest = 0;
  for (const Particle& particle : particles) largest = std::max(largest, reach_of(particle));
  const Cell& cells = settings.domain.cells;
  if (largest > std::max({cells[0], cells[1], cells[2]}))
    section.fail("", fmt::format("has particles of radius {:g} cells, which do not fit in the domain", largest));
  const Room room(settings, region, largest);
  rules.has_room = std::cref(room);
  rules.clearance = packing_clearance(settings);
  rules.turns = !section.has("orientation");
  section.locating("", [&] { pack(settings.domain, rules, particles); });
  settings.particles.insert(settings.particles.end(), particles.begin(), particles.end());
}

}  // namespace viscolb::detail::study
