// Particles: one by one, from a CSV file, or packed at random.
#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/study/detail/case/particle_packing.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>
#include <viscolb/study/detail/input/csv.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double largest_particle_file = 1e9;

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
  const std::string form = section.choose({"radius", "semi_axes", "spheres"}, !section.has("file"));
  if (form == "spheres") {
    section.forbid({"slip"}, "belongs to one of the spheres");
    std::vector<Sphere> spheres;
    for (const Section& sphere : section.tables("spheres")) {
      sphere.allow({"center", "radius", "slip"});
      spheres.push_back(
          {units.cells(sphere.vector("center")), sphere.length("radius"), read_slip(sphere.table("slip"))});
    }
    const auto make = section.context().has_format_1_rules ? Particle::cluster : Particle::united;
    particle = section.locating("spheres", [&] { return make(spheres, units.dimensions); });
  } else if (form == "semi_axes") {
    const std::vector<double> lengths = section.numbers(form, Interval::above(0));
    if (static_cast<int>(lengths.size()) != units.dimensions)
      section.fail(form, fmt::format("needs {} lengths, one for each dimension", units.dimensions));
    particle =
        Particle::ellipsoid({}, units.cells(Vec3{lengths[0], lengths[1], units.dimensions == 3 ? lengths[2] : 0}));
    particle.spheres.front().slip = read_slip(section.table("slip"));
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
  if (model.spheres.size() == 1) optional.emplace_back(section.has("semi_axes") ? "scale" : "radius");
  for (const char* prefix : {"v", "omega_", "force_", "torque_", "orientation_"}) {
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
    Particle turned = model;
    if (row.values.count("orientation_x") + row.values.count("orientation_y") + row.values.count("orientation_z") > 0) {
      Vec3 turn{};
      read_vector("orientation_", 180 / pi, turn);
      turned.orientation = Quaternion::rotation(turn);
    }
    Particle& particle = particles.emplace_back(placed(turned, units.cell_position(position)));
    if (row.values.count("scale") != 0) particle.spheres.front().radius *= row.values.at("scale");
    if (row.values.count("radius") != 0) particle.spheres.front().radius = units.cells(row.values.at("radius"));
    if (!(particle.spheres.front().radius > 0))
      throw InputError(fmt::format("{}:{}: the {} must be above 0", path.string(), row.line,
                                   section.has("semi_axes") ? "scale" : "radius"));
    read("density", units.density, particle.density);
    read_vector("v", units.speed(), particle.velocity);
    read_vector("omega_", units.rate(), particle.angular_velocity);
    read_vector("force_", units.force(), particle.force);
    read_vector("torque_", units.torque(), particle.torque);
  }
}

ParticleFeed read_feed(const Section& section, const Settings& settings) {
  section.forbid({"position", "file", "count", "velocity", "translation"}, "does not go with an inlet");
  Words inlets;
  for (const Inlet& inlet : settings.openings.inlets) inlets.push_back(inlet.name);
  if (inlets.empty()) section.fail("inlet", "needs an inlet, and the case has none");
  ParticleFeed feed{section.word("inlet", inlets), read_model(section)};
  if (feed.particle.rotation == Motion::free) section.forbid({"angular_velocity"}, "comes from the flow at an inlet");
  if (section.choose({"rate", "volume_fraction"}) == "rate") {
    feed.rate = section.number("rate", Interval::above(0));
  } else {
    feed.volume_fraction = section.number("volume_fraction", Interval::open(0, 1));
  }
  feed.size_spread = read_size_spread(section, feed.particle);
  feed.random_orientation = !section.has("orientation");
  feed.seed = section.integer("seed", Interval::closed(0, 1e15), static_cast<Index>(settings.feeds.size()) + 1);
  if (section.has("region")) feed.region = read_solid(section.table("region"), settings.domain).shape;
  return feed;
}

void read_following(const Section& domain_table, const std::vector<ParticleGroup>& groups, Settings& settings) {
  if (!domain_table.has("follow")) return domain_table.forbid({"follow_along"}, "needs domain.follow");
  Words single;
  for (const ParticleGroup& group : groups) {
    if (group.count == 1) single.push_back(group.name);
  }
  if (single.empty()) domain_table.fail("follow", "needs a group of one particle, and there is none");
  Following following{find_named(groups, domain_table.word("follow", single))->first, {}};
  Words axes{"x", "y", "z"};
  axes.resize(settings.domain.dimensions);
  for (const std::string& axis : domain_table.words("follow_along", axes)) following.axes[axis.front() - 'x'] = true;
  for (const Outlet& outlet : settings.openings.outlets)
    following.axes[axis_of(outlet.face)] = following.axes[axis_of(outlet.face)] || !domain_table.has("follow_along");
  if (following.axes == Vector<bool, 3>{})
    domain_table.fail("follow", "needs domain.follow_along, or an outlet to show the way");
  settings.following = following;
}

/// Free particles that are given no velocity start with that of a sheared domain.
void start_with_mean_flow(const Section& section, Settings& settings, std::size_t first) {
  for (std::size_t i = first; i < settings.particles.size() && settings.domain.is_sheared(); ++i) {
    Particle& particle = settings.particles[i];
    if (particle.translation == Motion::free && !section.has("velocity") && particle.velocity == Vec3{})
      particle.velocity = settings.domain.mean_flow(particle.position);
    if (particle.rotation == Motion::free && !section.has("angular_velocity") && particle.angular_velocity == Vec3{})
      particle.angular_velocity = {0, 0, -settings.domain.shear_rate / 2};
  }
}

void read_contacts(const Section& section, Settings& settings) {
  section.allow({"lubrication", "repulsion_range"});
  if (!has_particles(settings)) return section.forbid(section.keys(), "acts on particles, and there are none");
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
    section.allow({"name",    "position", "file",        "count",       "volume_fraction", "inlet",
                   "rate",    "seed",     "region",      "size_spread", "radius",          "semi_axes",
                   "spheres", "slip",     "orientation", "density",     "velocity",        "angular_velocity",
                   "force",   "torque",   "translation", "rotation"});
    const std::string name = section.name(fmt::format("particles_{}", groups.size()));
    if (section.has("inlet")) {
      groups.push_back({name, 0, 0, static_cast<int>(settings.feeds.size())});
      settings.feeds.push_back(read_feed(section, settings));
      continue;
    }
    section.forbid({"rate"}, "needs an inlet");
    const std::string source = section.choose({"position", "file", "count", "volume_fraction"});
    const Particle model = read_model(section);
    const std::size_t first = settings.particles.size();
    if (source == "position" || source == "file")
      section.forbid({"seed", "region", "size_spread"}, "belongs to a count or a volume_fraction");
    if (source == "position") {
      settings.particles.push_back(placed(model, section.position("position")));
    } else if (source == "file") {
      add_from_file(section, model, settings.particles);
    } else {
      add_at_random(section, model, settings);
    }
    start_with_mean_flow(section, settings, first);
    groups.push_back({name, first, settings.particles.size() - first});
  }
  read_contacts(root.table("contacts"), settings);
  read_following(root.table("domain"), groups, settings);
  return groups;
}

}  // namespace viscolb::detail::study
