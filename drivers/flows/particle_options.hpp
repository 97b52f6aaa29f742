// What the flows with particles share.
#pragma once

#include "flows/fluid_options.hpp"

namespace viscolb::drivers {

constexpr FluidDefaults particle_fluid{1, 0.5};

/// The paper's smallest box, in radii.
constexpr double radii_per_box = 7.5;

/// Puts --radius, --density and --surface before a flow's own options.
std::vector<Option> particle_options(double default_radius, std::vector<Option> own_options);

/// Gives the plan a periodic cube, and these particles with the density and surface that the user chose.
void add_particles(const Arguments& arguments, int size, std::vector<Particle> particles, Plan& plan);

/// The slower of the polymer and of momentum crossing the box.
double settling_time_of_box(const Material& material, int size);

/// The first particle's speed along z, relative to the box's mean velocity, in units of `unit`.
///
/// That speed ripples a little as the particle crosses cells, so steadiness is judged by its mean over the last whole
/// cell of travel. The measurements are `z`, `name` at this step, and `name`_averaged, in this order.
std::vector<Measurement> measure_travel(const Simulation& simulation, const Totals& totals,
                                        const std::vector<Sample>& history, const std::string& name, double unit);

/// The averaged speed at long times as `name`, and its error as `name`_error.
std::vector<Result> report_travel(const std::vector<Sample>& history, const std::string& name,
                                  const std::optional<Reference>& reference);

}  // namespace viscolb::drivers
