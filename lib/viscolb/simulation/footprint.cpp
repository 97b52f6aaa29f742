#include <algorithm>
#include <viscolb/lb/stencil.hpp>
#include <viscolb/polymer/polymer.hpp>
#include <viscolb/simulation/footprint.hpp>

namespace viscolb::detail {

int row_alignment(Precision precision) {
  constexpr int bytes = on_gpu ? 128 : sizeof(Pack<double>);
  return bytes / static_cast<int>(precision == Precision::single_precision ? sizeof(float) : sizeof(double));
}

bool has_moving_particles(const Settings& settings) {
  return std::any_of(settings.particles.begin(), settings.particles.end(), [](const Particle& particle) {
    return particle.translation != Motion::fixed || particle.rotation != Motion::fixed;
  });
}

bool has_traveling_spheres(const Settings& settings) {
  return std::any_of(settings.particles.begin(), settings.particles.end(), [](const Particle& particle) {
    return particle.translation != Motion::fixed || (particle.rotation != Motion::fixed && particle.spheres.size() > 1);
  });
}

double estimate_bytes(const Settings& settings, const Box& part) {
  const bool single = settings.scheme.precision == Precision::single_precision;
  const Cell cells = part.upper - part.lower;
  const int d = settings.domain.dimensions;
  auto stored = static_cast<double>(Layout::pitch(cells[0], row_alignment(settings.scheme.precision)));
  for (int axis = 1; axis < d; ++axis) stored *= cells[axis] + 2 * halo_width;

  const auto modes = static_cast<int>(settings.fluid.modes.size());
  const int stresses = (is_multistep(settings) ? 2 : 1) * modes + std::min(modes, 2);
  const int vectors =
      std::min(modes, 1) + (has_force_field(settings) ? 1 : 0) + (needs_velocity_field(settings) ? 1 : 0);
  const int components = d == 3 ? 6 : TensorStorage<2>{needs_zz(settings.fluid.modes)}.components();
  const int values = (d == 2 ? Stencil<2>::size : Stencil<3>::size) + stresses * components + vectors * d;
  // Links, the wall layer, the rows of the shell and the fits, with their headroom.
  const double bytes_of_fits = (d == 3 ? 7000 : 2200) * (single ? 0.65 : 1);
  const double bytes_per_surface_cell = 800 + (fits_surfaces(settings) ? bytes_of_fits : 0);
  double surface = 0;
  for (const Particle& particle : settings.particles) {
    for (const Sphere& sphere : particle.spheres) surface += d * volume_of(sphere.radius + 1, d) / (sphere.radius + 1);
  }
  for (int axis = 0; axis < d; ++axis) surface *= static_cast<double>(cells[axis]) / settings.domain.cells[axis];
  // The cell map exists twice during set-up.
  return stored * static_cast<double>(values * (single ? sizeof(float) : sizeof(double)) + 2 * sizeof(Owner)) +
         bytes_per_surface_cell * surface;
}

}  // namespace viscolb::detail
