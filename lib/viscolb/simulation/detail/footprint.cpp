#include <algorithm>
#include <viscolb/geometry/detail/wall_census.hpp>
#include <viscolb/lb/detail/stencil.hpp>
#include <viscolb/lb/detail/wall_links.hpp>
#include <viscolb/polymer/detail/polymer.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/footprint.hpp>

namespace viscolb::detail {

int row_alignment(Precision precision) {
  constexpr int bytes = on_gpu ? 128 : sizeof(Pack<double>);
  return bytes / static_cast<int>(precision == Precision::single_precision ? sizeof(float) : sizeof(double));
}

bool has_moving_particles(const Settings& settings) {
  if (!settings.feeds.empty()) return true;
  return !settings.frozen &&
         std::any_of(settings.particles.begin(), settings.particles.end(), [&](const Particle& particle) {
           // A fixed particle's part beyond a shear plane still crosses the cells.
           return particle.translation != Motion::fixed || particle.rotation != Motion::fixed ||
                  settings.domain.is_sheared();
         });
}

bool has_traveling_spheres(const Settings& settings) {
  if (!settings.feeds.empty()) return true;
  return !settings.frozen &&
         std::any_of(settings.particles.begin(), settings.particles.end(), [&](const Particle& particle) {
           const bool is_sphere = particle.spheres.size() == 1 && is_round(particle.spheres.front());
           return particle.translation != Motion::fixed || (particle.rotation != Motion::fixed && !is_sphere) ||
                  settings.domain.is_sheared();
         });
}

Footprint footprint_of_grid(const Settings& settings, const Box& part) {
  const bool single = settings.scheme.precision == Precision::single_precision;
  const Cell cells = part.upper - part.lower;
  const int d = settings.domain.dimensions;
  auto stored = static_cast<double>(Layout::pitch(cells[0], row_alignment(settings.scheme.precision)));
  for (int axis = 1; axis < d; ++axis) stored *= cells[axis] + 2 * halo_width;

  const auto modes = static_cast<int>(settings.fluid.modes.size());
  const int stresses = (is_multistep(settings) ? modes : 0) +
                       tensors_per_cell(settings.fluid.modes, added_viscosity_of(settings).viscosity > 0);
  const int vectors =
      std::min(modes, 1) + (has_force_field(settings) ? 1 : 0) + (needs_velocity_field(settings) ? 1 : 0);
  const int components = d == 3 ? 6 : TensorStorage<2>{needs_zz(settings.fluid.modes)}.components();
  const int values = (d == 2 ? Stencil<2>::size : Stencil<3>::size) + stresses * components + vectors * d +
                     (settings.fluid.thinning ? 1 : 0);
  // Links, the wall layer, the rows of the shell and the fits, with their headroom.
  const double bytes_of_fits = (d == 3 ? 7000 : 2200) * (single ? 0.65 : 1);
  const double bytes_per_surface_cell = 800 + (fits_surfaces(settings) ? bytes_of_fits : 0);
  double surface = 0;
  for (const Particle& particle : settings.particles) {
    for (const Sphere& sphere : particle.spheres) {
      // Exact for a sphere, and close for an ellipsoid.
      const Vec3 a = sphere.radius * sphere.proportions + Vec3::filled(1);
      surface += d == 3 ? 4 * pi / 3 * (a[0] * a[1] + a[1] * a[2] + a[0] * a[2]) : pi * (a[0] + a[1]);
    }
  }
  for (int axis = 0; axis < d; ++axis) surface *= static_cast<double>(cells[axis]) / settings.domain.cells[axis];
  // The host has a cell map of its own, and the labels of its regions.
  return {stored * static_cast<double>(values * (single ? sizeof(float) : sizeof(double)) + sizeof(Owner)) +
              bytes_per_surface_cell * surface,
          stored * (sizeof(Owner) + sizeof(int))};
}

Footprint footprint_of_walls(const Settings& settings, const Box& part) {
  const WallCensus census = count_walls(settings.walls, settings.domain, part, fit_reach_squared);
  const int d = settings.domain.dimensions;
  const double real = settings.scheme.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
  const double fitted = census.near.cells + census.touching.cells + census.sliding.cells;
  const double markers = census.touching.cells + census.sliding.cells + census.flat.cells;
  const bool interpolates = settings.scheme.surfaces == Surfaces::interpolated && markers > 0;
  const double links = census.links * static_cast<double>(sizeof(WallLink<double>) +
                                                          (interpolates ? sizeof(LinkClosure) + sizeof(LinkMass) : 0));
  double layer = 0;
  if (!settings.fluid.modes.empty() || has_particles(settings))
    layer = census.layer_cells * sizeof(LayerCell) + census.faces * sizeof(WallFace) +
            markers * (sizeof(Patch) + sizeof(WallFace));
  double nodes = 0;
  double terms = 0;
  if (fits_surfaces(settings)) {
    const double marker_terms = d == 3 ? max_marker_terms<3> : max_marker_terms<2>;
    nodes = (fitted + markers) * (sizeof(FitNode) + sizeof(NodeLoad) + 2 * sizeof(Index));
    // Each cell has a free fit. One that touches has two more, its own and its marker's, or one more if the wall
    // slides.
    terms = census.near.neighbors + 3 * census.touching.neighbors + 2 * census.sliding.neighbors +
            census.flat.neighbors + marker_terms * (fitted + census.sliding.cells);
  }
  if (fits_surfaces(settings) && markers > 0) layer += static_cast<double>(part.size()) * sizeof(int);
  constexpr double headroom = 1.125;
  // Lists are built on the host, where they grow to half as much again as they hold.
  return {links + layer + headroom * (nodes + terms * (8 + (d + 1) * real)),
          1.5 * (layer + nodes + census.links * 2 * sizeof(double) + markers * sizeof(WallSample))};
}

}  // namespace viscolb::detail
