// The forces on the fluid and the particles.
#include <algorithm>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>

namespace viscolb::detail::study {
namespace {

void read_force_density(const Section& section, Settings& settings) {
  const double unit = section.units().force_density();
  const Vector<Formula, 3> components = section.formulas("density", Varies::in_both);
  const auto count = [&](const auto& holds) { return std::count_if(components.values, components.values + 3, holds); };
  const auto acts = [](const Formula& formula) { return !formula.is_constant() || formula() != 0; };
  const bool is_uniform = count([](const Formula& formula) { return formula.uses_space(); }) == 0;
  const bool is_steady = count([](const Formula& formula) { return formula.uses_time(); }) == 0;

  // A uniform force along a fixed direction needs no field.
  if (is_uniform && (is_steady || count(acts) == 1)) {
    const Signal modulation = settings.force_modulation = read_modulation(section);
    for (int axis = 0; axis < 3; ++axis) {
      const Formula& formula = components[axis];
      settings.body_force[axis] = (formula.is_constant() ? formula() : 1) / unit;
      if (formula.is_constant()) continue;
      follow_in_time(section, formula);
      settings.force_modulation = [=](double time) { return value_of(modulation, time) * formula({}, time); };
    }
    return;
  }
  const Driving driving = read_driving(section, "density", unit);
  settings.force_field = driving.steady;
  settings.force_modulation = driving.modulation;
  settings.unsteady_force = driving.unsteady;
}

HeldFlowRate read_held_flow_rate(const Section& section) {
  section.allow({"axis", "flow_rate", "modulation"});
  const int axis = section.word("axis", {"x", "y", "z"}, "x").front() - 'x';
  const Course course = read_course(section, "flow_rate", section.units().flow_rate());
  return {axis, course.peak, course.factor};
}

}  // namespace

void read_forces(const Section& section, Settings& settings) {
  section.allow({"density", "modulation", "pressure_gradient", "gravity", "counterforce", "hold"});
  const Units& units = section.units();
  const std::string kind = section.choose({"density", "pressure_gradient"}, false);
  if (kind != "density") section.forbid({"modulation"}, "acts on force.density alone");
  if (!has_particles(settings)) section.forbid({"gravity", "counterforce"}, "acts on particles, and there are none");
  if (kind == "density") read_force_density(section, settings);
  if (section.has("hold")) settings.held_flow_rate = read_held_flow_rate(section.table("hold"));

  if (kind == "pressure_gradient") settings.pressure_gradient = (1 / units.force_density()) * section.vector(kind);
  if (!has_particles(settings)) return;
  const Vec3 gravity = (units.density / units.force_density()) * section.vector("gravity", Vec3{});
  const auto add_weight = [&](Particle& particle) {
    if (particle.translation == Motion::free)
      particle.force += (volume_of(particle, units.dimensions) * (particle.density - 1)) * gravity;
  };
  std::for_each(settings.particles.begin(), settings.particles.end(), add_weight);
  for (ParticleFeed& feed : settings.feeds) add_weight(feed.particle);
  settings.counterforce = section.flag("counterforce", false);
  std::vector<std::string>& notes = section.context().notes;
  if (settings.counterforce && settings.domain.images().periodic_axes() == 0)
    notes.emplace_back("force.counterforce has no effect, since it acts along periodic axes alone");
  const auto is_free = [](const Particle& particle) { return particle.translation == Motion::free; };
  if (gravity != Vec3{} && settings.feeds.empty() &&
      std::none_of(settings.particles.begin(), settings.particles.end(), is_free))
    notes.emplace_back("force.gravity has no effect, since it acts on free particles alone");
}

}  // namespace viscolb::detail::study
