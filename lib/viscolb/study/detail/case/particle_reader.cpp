// Particles: one by one, from a CSV file, or packed at random.
#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/packing.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>
#include <viscolb/study/detail/input/csv.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double largest_particle_file = 1e9;
constexpr double max_particles = 1e7;

Slip read_slip(const Section& section) {
  section.allow({"b1", "b2", "swirl", "axis"});
  if (section.keys().empty()) return {};
  const auto speed = [&](const char* key) { return section.number(key, {}, 0) / section.units().speed(); };
  return {speed("b1"), speed("b2"), speed("swirl"), section.vector("axis", Slip{}.axis)};
}

Motion read_motion(const Section& section, const std::string& key, const std::string& fallback) {
  const std::string motion = section.word(key, {"free", "prescribed", "fixed"}, fallback);
  if (motion == "free") return Motion::free;
  return motion == "fixed" ? Motion::fixed : Motion::prescribed;
}

/// All that the particles of a table share.
Particle read_model(const Section& section) {
  const Units& units = section.units();
  Particle particle;
  if (section.choose({"radius", "spheres"}, !section.has("file")) == "spheres") {
    section.forbid({"slip"}, "belongs to one of the spheres");
    std::vector<Sphere> spheres;
    for (const Section& sphere : section.tables("spheres")) {
      sphere.allow({"center", "radius", "slip"});
      spheres.push_back(
          {units.cells(sphere.vector("center")), sphere.length("radius"), read_slip(sphere.table("slip"))});
    }
    const auto make = section.context().has_format_1_rules ? Particle::cluster : Particle::united;
    particle = section.locating("spheres", [&] { return make(spheres, units.dimensions); });
  } else {
    particle.spheres = {{{}, section.has("radius") ? section.length("radius") : 0, read_slip(section.table("slip"))}};
  }
  particle.orientation = Quaternion::rotation((pi / 180) * section.axial_vector("orientation"));
  particle.velocity = (1 / units.speed()) * section.vector("velocity", Vec3{});
  particle.angular_velocity = (1 / units.rate()) * section.axial_vector("angular_velocity");
  particle.density = section.number("density", Interval::above(0), units.density) / units.density;
  particle.force = (1 / units.force()) * section.vector("force", Vec3{});
  particle.torque = (1 / units.torque()) * section.axial_vector("torque");
  particle.translation = read_motion(section, "translation", "free");
  particle.rotation = read_motion(section, "rotation", particle.translation == Motion::fixed ? "fixed" : "free");
  return particle;
}

/// A cluster's spheres are given from `position`, which need not be their centre of mass.
Particle placed(Particle model, const Vec3& position) {
  model.position = position + model.orientation.rotate(model.position);
  return model;
}

void add_from_file(const Section& section, const Particle& model, std::vector<Particle>& particles) {
  const Units& units = section.units();
  const Path path = section.path("file");
  Words required{"x", "y", "z"};
  required.resize(units.dimensions);
  if (model.spheres.front().radius == 0) required.emplace_back("radius");
  Words optional{"z", "density"};
  if (model.spheres.size() == 1) optional.emplace_back("radius");
  for (const char* prefix : {"v", "omega_", "force_", "torque_"}) {
    for (const char* axis : {"x", "y", "z"}) optional.push_back(std::string(prefix) + axis);
  }
  const std::string& text =
      *section.locating("file", [&] { return &section.context().files.text(path, largest_particle_file); });

  for (const CsvRow& row : parse_csv(text, path.string(), required, optional, {"", "name", "id", "particle"})) {
    const auto read = [&](const std::string& column, double unit, double& value) {
      if (row.values.count(column) != 0) value = row.values.at(column) / unit;
    };
    const auto read_vector = [&](const std::string& prefix, double unit, Vec3& value) {
      for (int axis = 0; axis < 3; ++axis) read(prefix + "xyz"[axis], unit, value[axis]);
    };
    Vec3 position{};
    read_vector("", 1, position);
    Particle& particle = particles.emplace_back(placed(model, units.cell_position(position)));
    if (row.values.count("radius") != 0) particle.spheres.front().radius = units.cells(row.values.at("radius"));
    if (!(particle.spheres.front().radius > 0))
      throw InputError(fmt::format("{}:{}: the radius must be above 0", path.string(), row.line));
    read("density", units.density, particle.density);
    read_vector("v", units.speed(), particle.velocity);
    read_vector("omega_", units.rate(), particle.angular_velocity);
    read_vector("force_", units.force(), particle.force);
    read_vector("torque_", units.torque(), particle.torque);
  }
}

/// The centre, and points less than a cell apart on a sphere or a circle.
std::vector<Vec3> feelers(double radius, int dimensions) {
  constexpr double golden_angle = 2.399963229728653;
  const auto count = static_cast<int>(dimensions == 3 ? 25 * radius * radius : 10 * radius);
  std::vector<Vec3> points{Vec3{}};
  for (int i = 0; i < count; ++i) {
    const double height = dimensions == 3 ? 1 - (2.0 * i + 1) / count : 0;
    const double angle = dimensions == 3 ? golden_angle * i : 2 * pi * i / count;
    const double aside = std::sqrt(1 - height * height);
    points.push_back(radius * Vec3{aside * std::cos(angle), aside * std::sin(angle), height});
  }
  return points;
}

/// Clear of the walls as the grid shows them, of the open faces, and of the particles that are there already.
Shape room_for(double radius, const std::optional<Shape>& region, const Settings& settings) {
  constexpr double clearance = 0.8;
  const Domain& domain = settings.domain;
  Vec3 lower = Vec3::filled(-HUGE_VAL);
  Vec3 upper = Vec3::filled(HUGE_VAL);
  for (const Face face : open_faces(settings.openings)) {
    const int axis = axis_of(face);
    const double margin = radius + 3;
    (side_of(face) == 0 ? lower : upper)[axis] = side_of(face) == 0 ? margin : domain.cells[axis] - margin;
  }
  const std::vector<Vec3> offsets =
      settings.walls.empty() ? std::vector<Vec3>{} : feelers(radius + clearance, domain.dimensions);
  std::vector<Bounds> taken;
  for (const Particle& other : settings.particles) {
    const Vec3 position = domain.wrap_point(other.position);
    taken.push_back(Bounds::of(position).widened(radius + reach_of(other) + clearance));
  }
  return Shape([=, &settings, walls = WallFinder(settings), others = BoundsTree(taken)](const Vec3& center) {
    for (int axis = 0; axis < 3; ++axis) {
      if (center[axis] < lower[axis] || center[axis] > upper[axis]) return false;
    }
    const auto meets_wall = [&](const Vec3& offset) { return walls.is_solid(center + offset); };
    bool meets_other = false;
    for_each_cell(domain.images().adjacent(), [&](const Cell& periods) {
      const Vec3 image = domain.wrap_point(center) + domain.images().shift(convert<double, 3>(periods));
      others.for_each_meeting(Bounds::of(image), [&](int number) {
        const Particle& other = settings.particles[number];
        const double distance = norm(domain.nearest_image(other.position - center));
        meets_other = meets_other || distance < radius + reach_of(other) + clearance / 4;
      });
    });
    return (!region || region->contains(center)) && !meets_other &&
           std::none_of(offsets.begin(), offsets.end(), meets_wall);
  });
}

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

void add_at_random(const Section& section, const Particle& model, Settings& settings) {
  const Domain& domain = settings.domain;
  std::optional<Shape> region;
  if (section.has("region")) region = read_solid(section.table("region"), domain).shape;
  const double radius = reach_of(model);
  if (radius < 2) section.fail("radius", fmt::format("is {:.3g} cells, and a particle needs 2", radius));
  double count = 0;
  if (section.has("count")) {
    count = static_cast<double>(section.integer("count", Interval::closed(1, max_particles)));
  } else {
    const double volume = volume_of(model, domain.dimensions);
    count = std::rint(section.number("volume_fraction", Interval::open(0, 1)) * open_volume(region, settings) / volume);
    if (count < 1 || count > max_particles)
      section.fail("volume_fraction", fmt::format("comes to {:g} particles", count));
  }
  const Index seed = section.integer("seed", Interval::closed(0, 1e15), 1);
  const std::vector<Vec3> centers = section.locating("", [&] {
    const bool is_too_large =
        2 * radius > *std::min_element(domain.cells.values, domain.cells.values + domain.dimensions);
    require(!is_too_large, "particles of radius {:g} cells do not fit in the domain", radius);
    return random_packing(domain, radius, static_cast<Index>(count), seed, room_for(radius, region, settings));
  });
  for (const Vec3& center : centers) settings.particles.emplace_back(model).position = center;
}

void read_contacts(const Section& section, Settings& settings) {
  section.allow({"lubrication", "repulsion_range"});
  if (settings.particles.empty()) return section.forbid(section.keys(), "acts on particles, and there are none");
  const Units& units = section.units();
  Contacts& contacts = settings.contacts;
  contacts.lubrication = section.flag("lubrication", contacts.lubrication);
  contacts.repulsion_range = section.number("repulsion_range", Interval::closed(0, units.length / 2),
                                            contacts.repulsion_range * units.length) /
                             units.length;
}

}  // namespace

std::vector<ParticleGroup> read_particles(const Section& root, Settings& settings) {
  std::vector<ParticleGroup> groups;
  for (const Section& section : root.tables("particles")) {
    section.allow({"name", "position", "file", "count", "volume_fraction", "seed", "region", "radius", "spheres",
                   "slip", "orientation", "density", "velocity", "angular_velocity", "force", "torque", "translation",
                   "rotation"});
    const std::string name = section.name(fmt::format("particles_{}", groups.size()));
    const std::string source = section.choose({"position", "file", "count", "volume_fraction"});
    const Particle model = read_model(section);
    const std::size_t first = settings.particles.size();
    if (source == "position" || source == "file")
      section.forbid({"seed", "region"}, "belongs to a count or a volume_fraction");
    if (source == "position") {
      settings.particles.push_back(placed(model, section.position("position")));
    } else if (source == "file") {
      add_from_file(section, model, settings.particles);
    } else {
      add_at_random(section, model, settings);
    }
    groups.push_back({name, first, settings.particles.size() - first});
  }
  read_contacts(root.table("contacts"), settings);
  return groups;
}

}  // namespace viscolb::detail::study
