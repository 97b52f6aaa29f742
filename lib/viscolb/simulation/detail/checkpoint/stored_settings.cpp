#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/polymer.hpp>
#include <viscolb/simulation/detail/checkpoint/stored_settings.hpp>
#include <viscolb/simulation/detail/footprint.hpp>

namespace viscolb::detail {
namespace {

void require_same(bool is_same, const char* what) {
  require(is_same, "the checkpoint is of another run: it differs in {}", what);
}

}  // namespace

StoredSettings::StoredSettings(const Settings& settings)
    : viscosity(zero_shear_viscosity(settings.fluid)),
      particles(static_cast<Index>(settings.particles.size() + settings.feeds.size())),
      stress_interval(settings.scheme.stress_interval.value_or(0)),
      averages_velocity(detail::averages_velocity(settings.scheme)),
      holds_flow_rate(settings.held_flow_rate.has_value()),
      interpolates(settings.scheme.surfaces == Surfaces::interpolated),
      has_zz(needs_zz(settings.fluid.modes)),
      shear_rate(settings.domain.shear_rate),
      frozen(settings.frozen) {
  for (const PolymerMode& mode : settings.fluid.modes) moduli.push_back(spring_modulus(mode));
  for (const Particle& particle : kinds_of_particles(settings)) {
    for (const Sphere& sphere : particle.spheres) {
      radii.push_back(sphere.radius);
      // Negative, so that they cannot pass for further spheres.
      for (int axis = 0; axis < 3 && !is_round(sphere); ++axis) radii.push_back(-sphere.proportions[axis]);
    }
  }
}

StoredSettings StoredSettings::read(Archive& archive) {
  StoredSettings stored{Settings{}};
  stored.transfer(archive);
  return stored;
}

void StoredSettings::transfer(Archive& archive) {
  archive.scalars("settings/viscosity", viscosity);
  archive.numbers("settings/moduli", moduli);
  archive.numbers("settings/radii", radii);
  archive.scalars("settings/particles", particles);
  archive.scalars("settings/scheme", stress_interval, averages_velocity, holds_flow_rate, interpolates, has_zz);
  if (archive.is_loading() ? archive.has("settings/shear") : shear_rate != 0 || frozen)
    archive.scalars("settings/shear", shear_rate, frozen);
}

void StoredSettings::require_same_state(const StoredSettings& stored) const {
  require_same_particles(stored);
  require_same(moduli.size() == stored.moduli.size() && has_zz == stored.has_zz, "the polymer's modes");
  require_same(stress_interval == stored.stress_interval && averages_velocity == stored.averages_velocity &&
                   interpolates == stored.interpolates,
               "the scheme");
  require_same(holds_flow_rate == stored.holds_flow_rate, "whether it holds a flow rate");
  require_same(shear_rate == stored.shear_rate && frozen == stored.frozen, "the shear rate, or whether it is frozen");
}

void StoredSettings::require_same_particles(const StoredSettings& stored) const {
  require_same(particles == stored.particles && radii == stored.radii, "the number or the size of the particles");
}

void require_same_walls(const Layout& layout, const std::vector<Owner>& own, const std::vector<Owner>& stored) {
  for_each_cell(layout.owned, [&](const Cell& cell) {
    const Index index = layout.index(cell);
    if (std::max(own[index], fluid) == std::max(stored[index], fluid)) return;
    throw InputError(fmt::format("the checkpoint is of another run: its walls differ in cell ({}, {}, {})", cell[0],
                                 cell[1], cell[2]));
  });
}

}  // namespace viscolb::detail
