#include <algorithm>
#include <viscolb/lb/stencil.hpp>
#include <viscolb/polymer/polymer.hpp>
#include <viscolb/simulation/footprint.hpp>

namespace viscolb::detail {

int row_alignment(Precision precision) {
  constexpr int bytes = on_gpu ? 128 : sizeof(Pack<double>);
  return bytes / static_cast<int>(precision == Precision::single_precision ? sizeof(float) : sizeof(double));
}

double estimate_bytes(const Settings& settings, const Box& part) {
  const bool single = settings.scheme.precision == Precision::single_precision;
  const Cell cells = part.upper - part.lower;
  const int d = settings.domain.dimensions;
  auto stored = static_cast<double>(Layout::pitch(cells[0], row_alignment(settings.scheme.precision)));
  for (int axis = 1; axis < d; ++axis) stored *= cells[axis] + 2 * halo_width;

  const auto modes = static_cast<int>(settings.fluid.modes.size());
  const int stresses = modes + std::min(modes, 2);
  const int vectors =
      std::min(modes, 1) + (has_force_field(settings) ? 1 : 0) + (needs_velocity_field(settings) ? 1 : 0);
  const int components = d == 3 ? 6 : TensorStorage<2>{needs_zz(settings.fluid.modes)}.components();
  const int values = (d == 2 ? Stencil<2>::size : Stencil<3>::size) + stresses * components + vectors * d;
  // Links, the wall layer and the rows of the shell, with their headroom.
  constexpr double bytes_per_surface_cell = 600;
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
