// The polymer's state, to and from a checkpoint.
#pragma once

#include <string>
#include <viscolb/grid/detail/field_arithmetic.hpp>
#include <viscolb/polymer/detail/polymer.hpp>

namespace viscolb::detail {

/// In a checkpoint, a mode goes by its number.
constexpr const char* compensation_name = "compensation";

template <class Real, int D>
void Polymer<Real, D>::transfer(Archive& archive, Index repairs) {
  for (std::size_t m = 0; m < options_.modes.size(); ++m) {
    stresses_[m].transfer(archive, "stress/" + std::to_string(m), storage_.components());
    ghosts_.transfer(archive, "inlet_stress/" + std::to_string(m), m, stresses_[m].ref(), 1);
  }
  transfer_compensation(archive, 1);
  // Format 1 had neither markers nor rates, and nor has a run with the paper's surface. Without rates, the next step is
  // a forward one.
  bool has_markers = archive.format() > 1 && options_.fits_surfaces;
  bool has_rates = archive.format() > 1 && options_.is_multistep;
  if (archive.format() > 1) {
    archive.scalars("polymer_scheme", has_markers, has_rates, last_step_);
    archive.scalars("positivity_repairs", repairs);
  }
  if (archive.is_loading()) {
    repairs_.set(partition_.communicator().rank() == 0 ? repairs : 0);
    if (!has_rates) last_step_ = 0;
    if (!has_markers) return start_markers();
  }
  for (std::size_t m = 0; m < options_.modes.size(); ++m) {
    for (const auto* surface : fitted_surfaces()) surface->transfer(archive, m, std::to_string(m), 1);
    if (!has_rates || !options_.is_multistep) continue;
    last_rates_[m].transfer(archive, "stress_rate/" + std::to_string(m), storage_.components());
    ghosts_.transfer(archive, "inlet_stress_rate/" + std::to_string(m), m, last_rates_[m].ref(), 1);
  }
}

template <class Real, int D>
void Polymer<Real, D>::transfer_flow(Archive& archive) {
  for (std::size_t m = 0; m < stresses_.size(); ++m) {
    stresses_[m].transfer(archive, "stress/" + std::to_string(m), storage_.components());
    ghosts_.transfer(archive, "inlet_stress/" + std::to_string(m), m, stresses_[m].ref(), 1);
    for (const auto* surface : fitted_surfaces()) surface->transfer(archive, m, std::to_string(m), 1);
  }
  if (archive.is_loading()) repairs_.set(0);
}

template <class Real, int D>
void Polymer<Real, D>::complete_from_cells() {
  fill_halos();
  for (const Field<Real>& stress : stresses_) ghosts_.continue_into_inlets(stress.ref(), storage_.components());
  start_markers();
}

// A run that had another added viscosity, or none, opens too. Its compensation is scaled, or builds up anew.
template <class Real, int D>
void Polymer<Real, D>::transfer_compensation(Archive& archive, double speed_ratio) {
  if (!compensates()) return;
  const std::size_t index = stresses_.size() - 1;
  double stored = options_.added.viscosity;
  if (archive.is_loading() && !archive.has("added_viscosity")) return;
  archive.scalars("added_viscosity", stored);
  if (archive.is_loading())
    return load_scaled(archive, index, compensation_name, speed_ratio * options_.added.viscosity / stored);
  stresses_[index].transfer(archive, std::string("stress/") + compensation_name, storage_.components());
  ghosts_.transfer(archive, std::string("inlet_stress/") + compensation_name, index, compensation(), 1);
  for (const auto* surface : fitted_surfaces()) surface->transfer(archive, index, compensation_name, 1);
}

template <class Real, int D>
void Polymer<Real, D>::load_scaled(Archive& archive, std::size_t index, const std::string& source, double factor) {
  const bool lacks_zz = D == 2 && !archive.has("stress/" + source + "/" + std::to_string(storage_.zz));
  const int components = lacks_zz ? storage_.zz : storage_.components();
  const FieldRef<Real> stress = stresses_[index].ref();
  stresses_[index].transfer(archive, "stress/" + source, components);
  for_each_pack("viscolb::polymer::rescale", mesh_.cells,
                ScaleField<Real>{stress, components, static_cast<Real>(factor)});
  ghosts_.transfer(archive, "inlet_stress/" + source, index, stress, factor);
  fill_halo(index);
  for (const auto* surface : fitted_surfaces()) {
    surface->pull_markers(index, stress);
    surface->transfer(archive, index, source, factor);
  }
}

template <class Real, int D>
void Polymer<Real, D>::seed(Archive& archive, const std::vector<double>& its_moduli, double speed_ratio) {
  for (std::size_t m = 0; m < options_.modes.size() && !its_moduli.empty(); ++m) {
    const std::size_t source = std::min(m, its_moduli.size() - 1);
    load_scaled(archive, m, std::to_string(source), spring_modulus(options_.modes[m]) / its_moduli[source]);
  }
  if (speed_ratio != 0) transfer_compensation(archive, speed_ratio);
}

}  // namespace viscolb::detail
