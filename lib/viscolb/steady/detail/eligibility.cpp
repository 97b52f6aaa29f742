#include <viscolb/core/errors.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/steady/detail/eligibility.hpp>

namespace viscolb::detail {
namespace {

bool has_yield_stress(const PolymerMode& mode) {
  constexpr double slight = 1e-9;
  Tensor3 shear{};
  shear(0, 1) = slight;
  return mode.model.law().relaxation(shear, {})(0, 1) == 0;
}

bool has_falling_flow_curve(const Fluid& material, double shear_rate) {
  const auto viscosity = flow_curve(material);
  double stress = 0;
  for (int octave = -6; octave <= 3; ++octave) {
    const double rate = std::ldexp(shear_rate, octave);
    if (rate * viscosity(rate) < stress) return true;
    stress = rate * viscosity(rate);
  }
  return false;
}

Index fluid_cells_around(const Particle& sphere, const Domain& domain) {
  const double radius = sphere.spheres.front().radius;
  Box near = domain.box();
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    near.lower[axis] = static_cast<int>(std::floor(sphere.position[axis] - radius));
    near.upper[axis] = static_cast<int>(std::ceil(sphere.position[axis] + radius));
  }
  Index cells = domain.box().size();
  for_each_cell(near, [&](const Cell& cell) { cells -= norm(domain.center(cell) - sphere.position) < radius ? 1 : 0; });
  return cells;
}

}  // namespace

std::optional<Settings> in_own_frame(const Settings& settings) {
  const Domain& domain = settings.domain;
  const bool is_unbounded = domain.periodic[0] && domain.periodic[1] &&
                            (domain.periodic[2] || domain.dimensions == 2) && settings.walls.empty() &&
                            !domain.is_sheared();
  const bool is_driven = settings.body_force != Vec3{} || settings.pressure_gradient != Vec3{} ||
                         has_force_field(settings) || settings.held_flow_rate;
  if (!is_unbounded || is_driven || settings.frozen || settings.particles.size() != 1) return {};

  Settings held = settings;
  Particle& particle = held.particles.front();
  const Sphere& sphere = particle.spheres.front();
  const bool swims = sphere.slip.b1 != 0 || sphere.slip.b2 != 0 || sphere.slip.swirl != 0;
  const Vec3 heading = particle.orientation.rotate(sphere.slip.axis);
  const auto veers = [&](const Vec3& by) { return swims && norm(cross(heading, by)) > 1e-12 * norm(by); };
  const bool may_turn = particle.spheres.size() > 1 || !is_round(sphere) || veers(particle.force) ||
                        veers(particle.torque) || veers(particle.angular_velocity);
  if (may_turn || particle.translation != Motion::free || (particle.force != Vec3{} && !settings.counterforce))
    return {};
  particle.translation = Motion::fixed;
  held.frozen = particle.rotation != Motion::fixed &&
                (particle.torque != Vec3{} || particle.angular_velocity != Vec3{} || sphere.slip.swirl != 0);
  if (!held.frozen) particle.rotation = Motion::fixed;
  held.body_force = (-1 / static_cast<double>(fluid_cells_around(particle, domain))) * particle.force;
  held.force_modulation = {};
  held.counterforce = false;
  particle.velocity = particle.force = {};
  return held;
}

std::optional<std::string> need_for_march(const Settings& settings, double shear_rate) {
  if (settings.domain.is_sheared()) return "the images of a sheared domain slide over the grid";
  const auto is_held = [](const Particle& particle) { return particle.translation == Motion::fixed; };
  const bool are_held = std::all_of(settings.particles.begin(), settings.particles.end(), is_held);
  if (has_moving_particles(settings) || !are_held) return "particles are free to move or turn on the grid";
  const std::vector<PolymerMode>& modes = settings.fluid.modes;
  if (std::any_of(modes.begin(), modes.end(), has_yield_stress))
    return "the stress below the yield point depends on the flow's history";
  try {
    if (shear_rate > 0 && has_falling_flow_curve(settings.fluid, shear_rate))
      return "the flow curve falls, so the steady state depends on the flow's history";
  } catch (const InputError&) {
    return "the fluid has no steady shear flow at some of the flow's rates";
  }
  return {};
}

}  // namespace viscolb::detail
