#include <algorithm>
#include <utility>
#include <viscolb/geometry/detail/open_cells.hpp>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/polymer/detail/diffusion.hpp>
#include <viscolb/polymer/detail/flux.hpp>
#include <viscolb/polymer/detail/force.hpp>
#include <viscolb/polymer/detail/polymer_state.hpp>
#include <viscolb/polymer/detail/sum_of_modes.hpp>

namespace viscolb::detail {
namespace {

// The update reads about 40 planes of a slab at a time, and a core has about a megabyte of cache to keep them in.
int slab_rows(const Layout& layout, Index value_bytes) {
  constexpr Index bytes_per_plane = 12288;
  return static_cast<int>(std::max<Index>(4, bytes_per_plane / (layout.stride[1] * value_bytes)));
}

template <class Test>
bool any_mode(const std::vector<PolymerMode>& modes, const Test& test) {
  return std::any_of(modes.begin(), modes.end(), test);
}

bool needs_total(const std::vector<PolymerMode>& modes) {
  return modes.size() > 1 || any_mode(modes, [](const PolymerMode& mode) { return mode.stress_diffusion > 0; });
}

bool needs_strain_rate(const std::vector<PolymerMode>& modes, bool has_added_viscosity) {
  return has_added_viscosity ||
         any_mode(modes, [](const PolymerMode& mode) { return mode.model.law().needs_strain_rate(); });
}

template <class Real, int D>
struct StoreTensor {
  FieldRef<Real> field;
  TensorStorage<D> storage;

  VISCOLB_INLINE void operator()(Index cell, const Symmetric<Real, 3>& value) const {
    storage.store(field, cell, value);
  }
};

}  // namespace

bool needs_zz(const std::vector<PolymerMode>& modes) {
  return any_mode(modes, [](const PolymerMode& mode) { return mode.model.law().needs_out_of_plane(); });
}

int tensors_per_cell(const std::vector<PolymerMode>& modes, bool has_added_viscosity) {
  if (modes.empty()) return 0;
  return static_cast<int>(modes.size()) + 1 + (has_added_viscosity ? 1 : 0) + (needs_total(modes) ? 1 : 0) +
         (needs_strain_rate(modes, has_added_viscosity) ? 1 : 0);
}

template <class Real, int D>
Polymer<Real, D>::Polymer(const CellMap& map, const WallPatches& patches, const WallLayer& walls,
                          const std::vector<Inflow>& inflows, PolymerOptions options, const Owner* owners)
    : layout_(map.layout()),
      partition_(map.partition()),
      options_(std::move(options)),
      storage_{needs_zz(options_.modes)},
      mesh_{layout_.stride, open_cells_in_slabs(map, slab_rows(layout_, sizeof(Real))), walls, options_.wall_stress,
            owners},
      cells_with_halo_(open_cells_with_halo(map)),
      // Beside a surface that does not follow the cells, stencils reach two cells.
      velocity_halo_(Halo::of_cells(layout_, partition_, options_.with_particles || map.has_oblique_links() ? 2 : 1)),
      stress_halo_(Halo::of_cells(layout_, partition_,
                                  (options_.with_particles && options_.fits_surfaces) || map.has_oblique_links()
                                      ? 2
                                      : stencil_depth(options_.advection))),
      ghosts_(map, inflows, options_.modes, storage_),
      outlet_cells_(find_outlet_cells(map, walls)),
      repairs_(layout_),
      spare_("viscolb::polymer::stress", layout_, storage_.components()),
      coupling_("viscolb::polymer::coupling", layout_, D) {
  const std::vector<PolymerMode>& modes = options_.modes;
  if (layout_.domain.is_sheared()) planes_.emplace(layout_, partition_, halo_width, storage_.components());
  if (needs_total(modes)) total_ = Field<Real>("viscolb::polymer::total_stress", layout_, storage_.components());
  if (needs_strain_rate(modes, compensates()))
    strain_rate_ = Field<Real>("viscolb::polymer::strain_rate", layout_, storage_.components());
  for (std::size_t m = 0; m < modes.size(); ++m) {
    const auto stress = stresses_.emplace_back("viscolb::polymer::stress", layout_, storage_.components()).ref();
    if (options_.is_multistep) last_rates_.emplace_back("viscolb::polymer::last_rate", layout_, storage_.components());
    if (!modes[m].initial_stress) continue;
    const auto stress_at = [&](const Vec3& p) { return convert<Real, 3>(modes[m].initial_stress(p)); };
    upload(layout_, stress_at, StoreTensor<Real, D>{stress, storage_});
    ghosts_.start_stress(m, stress);
  }
  if (compensates()) stresses_.emplace_back("viscolb::polymer::compensation", layout_, storage_.components());
  if (options_.fits_surfaces && patches.exist_on_any_rank()) {
    const typename FittedSurface<Real, D>::Grid grid{layout_.stride, owners, stresses_.size(), storage_};
    fitted_walls_ = std::make_unique<FittedWalls<Real, D>>(map, patches, walls, grid, options_.with_particles);
  }
}

template <class Real, int D>
std::vector<FittedSurface<Real, D>*> Polymer<Real, D>::fitted_surfaces() const {
  std::vector<FittedSurface<Real, D>*> surfaces;
  if (fitted_walls_) surfaces.push_back(fitted_walls_.get());
  if (fitted_particles_ != nullptr) surfaces.push_back(fitted_particles_);
  return surfaces;
}

template <class Real, int D>
void Polymer<Real, D>::fill_halo(std::size_t mode) const {
  stress_halo_.fill(stresses_[mode].ref(), storage_.components());
  if (planes_) planes_->fill(stresses_[mode].ref(), storage_.components(), mesh_.owners, false);
  ghosts_.fill_stress(mode, stresses_[mode].ref());
}

template <class Real, int D>
void Polymer<Real, D>::start_markers() {
  for (std::size_t m = 0; m < stresses_.size(); ++m) {
    fill_halo(m);
    for (const auto* surface : fitted_surfaces()) surface->pull_markers(m, stresses_[m].ref());
  }
}

template <class Real, int D>
void Polymer<Real, D>::receive_velocity(const Amplitudes& amplitudes) {
  velocity_halo_.fill(coupling(), D);
  if (planes_) planes_->fill(coupling(), D, mesh_.owners, true);
  ghosts_.fill_velocity(coupling(), amplitudes.of_openings());
}

template <class Real, int D>
void Polymer<Real, D>::advance(double time_step, const Amplitudes& amplitudes) {
  if (fitted_walls_) fitted_walls_->follow_walls();
  for (std::size_t m = 0; m < options_.modes.size(); ++m) advance_mode(m, time_step, amplitudes);
  if (compensates()) compensate(time_step);
  if (options_.formulation == Formulation::square_root) repairs_.count_flags(mesh_.owners);
  last_step_ = time_step;
}

template <class Real, int D>
FieldRef<Real> Polymer<Real, D>::local_steps() {
  if (!local_steps_.ref()) local_steps_ = Field<Real>("viscolb::polymer::local_steps", layout_, 1);
  return local_steps_.ref();
}

template <class Real, int D>
void Polymer<Real, D>::spread_local_steps(const BearableStress& bearable) {
  velocity_halo_.fill(local_steps_.ref(), 1);
  ghosts_.continue_into_inlets(local_steps_.ref(), 1);
  for (auto* surface : fitted_surfaces()) surface->set_local_steps(local_steps_.ref(), options_.modes.size(), bearable);
}

template <class Real, int D>
Multistep<Real> Polymer<Real, D>::multistep_of(std::size_t mode, double time_step) const {
  if (!options_.is_multistep) return {};
  // The Adams-Bashforth extrapolation halves the step at which the coupling to the solvent turns unstable, and
  // overshoots in a mode that is faster than the step. So it fades out where a step is that long.
  constexpr double fast_shear_rate = 0.01;
  const double viscosity = options_.solvent(fast_shear_rate) + options_.added.viscosity;
  const double coupling = time_step * slow_modulus(options_.modes, options_.added.viscosity) / viscosity;
  const double decay = std::exp(-last_step_ / options_.modes[mode].relaxation_time);
  const double weight =
      last_step_ > 0 ? decay * std::clamp(2 - 4 * coupling, 0.0, 1.0) * time_step / (2 * last_step_) : 0;
  return {last_rates_[mode].ref(), static_cast<Real>(weight), static_cast<Real>(decay)};
}

template <class Real, int D>
ModeUpdate<Real> Polymer<Real, D>::update_of(std::size_t mode, double time_step) const {
  const double lambda = options_.modes[mode].relaxation_time;
  const double step = exponential_step(time_step, lambda);
  // Relaxation adds step/λ to an eigenvalue near zero, so no flow that the step resolves comes down to this.
  const double min_eigenvalue = std::min(step / (4 * lambda), 0.01);
  return {storage_.has_zz,
          {options_.formulation == Formulation::square_root, static_cast<Real>(min_eigenvalue), repairs_.flags()},
          static_cast<Real>(options_.modes[mode].viscosity / lambda),
          static_cast<Real>(1 / lambda),
          static_cast<Real>(step),
          stresses_[mode].ref(),
          spare_.ref(),
          multistep_of(mode, time_step),
          static_cast<Real>(1 - options_.modes[mode].slip_parameter),
          strain_rate_.ref(),
          {local_steps_.ref(), static_cast<Real>(std::max(step, longest_local_step * lambda))}};
}

// Between updates a mode is its stress, whatever the model and the formulation. That is what is output, summed over
// the modes, and stored.
template <class Real, int D>
void Polymer<Real, D>::advance_mode(std::size_t mode, double time_step, const Amplitudes& amplitudes) {
  const Constitutive& law = options_.modes[mode].model.law();
  const LawKernels<Real>& kernels = law.kernels(Real{});
  const ModeUpdate<Real> update = update_of(mode, time_step);
  const std::vector<FittedSurface<Real, D>*> surfaces = fitted_surfaces();
  const bool relaxes = law.is_oldroyd_b() && !options_.is_multistep;
  Transport<Real> step{};
  step.velocity = coupling();
  step.variable = update.variable;
  step.result = update.stress;
  step.has_zz = update.has_zz;
  step.form = update.form;
  step.unit = 1;
  step.step = update.step;
  step.local = update.local;
  step.relaxes = relaxes;
  step.relaxation_rate = update.relaxation_rate;
  step.to_stress = update.modulus / update.affinity;
  step.slip = static_cast<Real>(options_.modes[mode].slip_parameter);
  if (mode == 0) step.strain_rate = update.strain_rate;
  const bool diffuses = options_.modes[mode].stress_diffusion > 0;
  if (diffuses) find_diffusion(mode, update.step);
  if (relaxes && !update.form.is_root && surfaces.empty()) {
    // The stress itself serves as the variable.
    std::swap(step.variable, step.result);
    std::swap(step.unit, step.to_stress);
    std::swap(stresses_[mode], spare_);
  } else {
    kernels.encode(cells_with_halo_, D, update);
  }
  transport<Real, D>(mesh_, options_.advection, step);

  for (const auto* surface : surfaces) {
    surface->transport_cells(mode, kernels, update, step);
    surface->advance_markers(mode, kernels, update, step, {options_.solvent, options_.added.viscosity});
  }
  develop_backflow<Real, D>(outlet_cells_, mesh_, step);
  develop_inlets(ghosts_.developing(), amplitudes.of_openings(), step);
  if (!relaxes) kernels.relax(cells_with_halo_, D, update);
  if (diffuses) add_diffusion(mode);
}

// From the stress before the update, so that a steady state does not depend on the interval.
template <class Real, int D>
void Polymer<Real, D>::find_diffusion(std::size_t mode, double step) const {
  const double number = options_.modes[mode].stress_diffusion * step;
  const FieldRef<Real> stress = stresses_[mode].ref();
  for_each_pack("viscolb::polymer::diffuse", mesh_.cells,
                DiffuseStress<Real, D>{layout_.stride, mesh_.owners, stress, storage_.components(),
                                       static_cast<Real>(number), total_.ref()});
  ghosts_.clear(total_.ref());
  // A marker stands for a quarter of a cell's depth, and the cells beside it lie about one away.
  for (const auto* surface : fitted_surfaces()) surface->pull_markers(mode, stress, -std::expm1(-4 * number));
}

template <class Real, int D>
void Polymer<Real, D>::add_diffusion(std::size_t mode) const {
  const FieldRef<Real> stress = stresses_[mode].ref();
  for_each_pack("viscolb::polymer::add_diffusion", mesh_.cells,
                AddFields<Real>{stress, total_.ref(), stress, storage_.components()});
}

template <class Real, int D>
void Polymer<Real, D>::compensate(double time_step) const {
  const AddedViscosity& added = options_.added;
  const double decay = added.fading_time > 0 ? std::exp(-time_step / added.fading_time) : 0;
  const Compensate<Real, D> kernel{strain_rate_.ref(), compensation(), static_cast<Real>(decay),
                                   static_cast<Real>(-2 * added.viscosity * (1 - decay))};
  for (const auto* surface : fitted_surfaces()) surface->compensate(kernel);
  for_each_pack("viscolb::polymer::compensate", cells_with_halo_, kernel);
}

template <class Real, int D>
void Polymer<Real, D>::update_force(const FieldRef<Real>& external_force, double factor) {
  fill_halos();
  sum_of_modes(cells_with_halo_, stresses_, options_.modes.size(), total_, storage_.components());
  if (compensates()) {
    for_each_pack("viscolb::polymer::sum_modes", cells_with_halo_,
                  AddFields<Real>{stress(), compensation(), explicit_stress(), Symmetric<Real, D>::size});
  }
  const StressDivergence<Real, D> divergence{explicit_stress(), external_force, static_cast<Real>(factor), coupling()};
  mesh_.for_each_neighborhood<Real, D>("viscolb::polymer::force", "viscolb::polymer::force_near_solids", divergence,
                                       divergence);
  for (auto* surface : fitted_surfaces())
    surface->set_force(explicit_stress(), external_force, divergence.external_factor, coupling());
}

template <class Real, int D>
std::vector<FieldRef<Real>> Polymer<Real, D>::mode_stresses() const {
  std::vector<FieldRef<Real>> refs;
  refs.reserve(stresses_.size());
  for (const Field<Real>& mode : stresses_) refs.push_back(mode.ref());
  return refs;
}

template <class Real, int D>
std::vector<FieldRef<Real>> Polymer<Real, D>::carried_fields() const {
  std::vector<FieldRef<Real>> refs = mode_stresses();
  for (const Field<Real>& rate : last_rates_) refs.push_back(rate.ref());
  return refs;
}

template <class Real, int D>
void Polymer<Real, D>::fill_halos() const {
  for (std::size_t m = 0; m < stresses_.size(); ++m) fill_halo(m);
}

template <class Real, int D>
void Polymer<Real, D>::shift(const FieldShift& shift, int by) const {
  for (const FieldRef<Real>& field : carried_fields()) {
    for (int c = 0; c < storage_.components(); ++c) shift(&field(c, 0), by);
  }
  if (fitted_walls_) fitted_walls_->shift(shift, by, scratch());
}

template <class Real, int D>
std::vector<WallPush> Polymer<Real, D>::wall_pushes(bool on_surface) const {
  auto pushes = collect<WallPush>("viscolb::polymer::wall_traction", mesh_.walls.count * 2 * D,
                                  WallTraction<Real, D>{layout_, mesh_.owners, mesh_.walls.ref(), mesh_.treatment,
                                                        on_surface ? stress() : explicit_stress(), on_surface});
  if (on_surface || !fitted_walls_) return pushes;
  const std::vector<WallPush> fitted = fitted_walls_->pushes();
  pushes.insert(pushes.end(), fitted.begin(), fitted.end());
  return pushes;
}

template <class Real, int D>
double Polymer<Real, D>::largest(ConformationQuery::Kind kind, double level) const {
  double result = 0;
  for (std::size_t m = 0; m < options_.modes.size(); ++m) {
    const LawKernels<Real>& kernels = options_.modes[m].model.law().kernels(Real{});
    result = std::max(result, kernels.largest(mesh_.cells, D, update_of(m, 0), {kind, level, mesh_.owners}));
  }
  return result;
}

template <class Real, int D>
ConformationRange Polymer<Real, D>::conformation_range() const {
  // Otherwise every cell of a fluid at rest would be a candidate.
  constexpr double negligible = 1e-12;
  const auto overall = [&](ConformationQuery::Kind kind, double level) {
    return max_over_ranks(partition_.communicator(), largest(kind, level));
  };
  return {1 - overall(ConformationQuery::Kind::compression, negligible), overall(ConformationQuery::Kind::trace, 0)};
}

template <class Real, int D>
double Polymer<Real, D>::thinnest_layer() const {
  // The flow hardly feels a mode that is weaker than this, beside the solvent.
  constexpr double least_viscosity = 0.1;
  double sharpness = 0;
  for (std::size_t m = 0; m < options_.modes.size(); ++m) {
    const PolymerMode& mode = options_.modes[m];
    if (mode.viscosity <= least_viscosity * options_.solvent.at_rest()) continue;
    for (const auto* surface : fitted_surfaces())
      sharpness = std::max(sharpness, surface->layer_sharpness(m, mode.viscosity / mode.relaxation_time));
  }
  sharpness = max_over_ranks(partition_.communicator(), sharpness);
  return sharpness > 0 ? 1 / sharpness : HUGE_VAL;
}

template <class Real, int D>
std::optional<Cell> Polymer<Real, D>::first_indefinite_cell() const {
  const double from_end = largest(ConformationQuery::Kind::first_indefinite, static_cast<double>(layout_.size));
  return partition_.first_of(layout_.cell_from_end(from_end));
}

template <class Real, int D>
Index Polymer<Real, D>::bytes() const {
  const auto stress_bytes = static_cast<Index>(stresses_.size() + last_rates_.size() + 1) * spare_.bytes() +
                            total_.bytes() + strain_rate_.bytes() + local_steps_.bytes();
  return stress_bytes + coupling_.bytes() + velocity_halo_.bytes() + stress_halo_.bytes() + ghosts_.bytes() +
         bytes_of(outlet_cells_) + (fitted_walls_ ? fitted_walls_->bytes() : 0) + repairs_.bytes() +
         (planes_ ? planes_->bytes() : 0) + mesh_.walls.bytes() + mesh_.cells.bytes() + cells_with_halo_.bytes();
}

template class Polymer<double, 2>;
template class Polymer<double, 3>;
template class Polymer<float, 2>;
template class Polymer<float, 3>;

}  // namespace viscolb::detail
