// The time step.
#include <optional>
#include <viscolb/particles/particles.hpp>
#include <viscolb/particles/validation.hpp>
#include <viscolb/polymer/polymer.hpp>
#include <viscolb/polymer/steady_shear.hpp>
#include <viscolb/simulation/engine.hpp>
#include <viscolb/simulation/flow_control.hpp>
#include <viscolb/simulation/footprint.hpp>
#include <viscolb/simulation/health.hpp>
#include <viscolb/simulation/observables.hpp>
#include <viscolb/simulation/safe_interval.hpp>
#include <viscolb/simulation/stress_clock.hpp>

namespace viscolb::detail {
namespace {

constexpr Index steps_between_health_checks = 128;

ParticleOptions particle_options(const Settings& settings) {
  double viscosity = settings.fluid.solvent_viscosity;
  for (const PolymerMode& mode : settings.fluid.modes) viscosity += mode.viscosity;
  return {settings.scheme.surfaces,    {settings.contacts, viscosity, settings.domain.dimensions},
          settings.fluid.inertia,      !settings.fluid.modes.empty(),
          settings.scheme.wall_stress, needs_zz(settings.fluid.modes)};
}

PolymerOptions polymer_options(const Settings& settings) {
  const Scheme& scheme = settings.scheme;
  return {settings.fluid.modes, scheme.formulation, scheme.advection, scheme.wall_stress, !settings.particles.empty()};
}

std::vector<Inflow> make_inflows(const Settings& settings, const CellMap& map) {
  std::vector<Inflow> inflows;
  const FlowCurve viscosity = flow_curve(settings.fluid.solvent_viscosity, settings.fluid.modes);
  for (std::size_t i = 0; i < settings.openings.inlets.size(); ++i) {
    inflows.push_back(make_inflow(map, static_cast<int>(i), viscosity));
  }
  return inflows;
}

Vec3 total_counterforce(const Settings& settings) {
  Vec3 total{};
  for (const Particle& particle : settings.particles) total -= particle.force;
  for (int axis = 0; axis < 3; ++axis) {
    if (!settings.counterforce || !settings.domain.periodic[axis]) total[axis] = 0;
  }
  return total;
}

template <class Real, int D>
class Solver final : public Engine {
 public:
  Solver(const Settings& settings, const CellMap& map, const std::vector<Inflow>& inflows)
      : settings_(settings),
        layout_(map.layout()),
        outside_(map.outside()),
        owners_(to_device("viscolb::geometry::cell_map", map.owners())),
        amplitudes_(map),
        lattice_(map, inflows, settings.fluid.solvent_viscosity, settings.fluid.inertia),
        clock_(settings.scheme),
        counterforce_(total_counterforce(settings)),
        first_fluid_cells_(map.fluid_cells()) {
    if (!settings.particles.empty() || !settings.fluid.modes.empty()) walls_ = WallLayer::of(map);
    set_boundary_time(0);
    if (!settings.particles.empty()) {
      require_clear_of_walls(settings.particles, map);
      particles_.emplace(settings.particles, particle_options(settings), layout_, walls_, owners_.data());
      first_fluid_cells_ = sum_fluid(lattice_.cells(), reader()).cells;
    }
    if (settings.force_field) {
      external_force_ = Field<Real>("viscolb::simulation::external_force", layout_, D);
      const auto force_at = [&](const Vec3& position) { return convert<Real, D>(settings.force_field(position)); };
      upload(layout_, force_at, StoreInField<Real, D>{external_force_.ref()});
    }
    if (!settings.fluid.modes.empty()) {
      polymer_.emplace(map, walls_, inflows, polymer_options(settings), owners_.data());
      update_polymer_forces();
    }
    if (needs_velocity_field(settings)) earlier_velocity_ = Field<Real>("viscolb::simulation::velocity", layout_, D);
    if (settings.held_flow_rate) control_.emplace(*settings.held_flow_rate, settings.domain, first_fluid_cells_);
    lattice_.initialize(settings.initial_velocity, forcing());
  }

  void advance(Index steps) override {
    for (Index i = 0; i < steps; ++i) step();
    Space().fence();
  }

  void check_health() const override {
    detail::check_health(settings_, steps_, layout_, lattice_.cells(), reader(), positivity_loss_);
    if (particles_) check_particles(steps_, particles_->bodies(), outside_);
  }

  Index steps() const override { return steps_; }
  int stress_interval() const override { return polymer_ || particles_ ? clock_.interval() : 0; }
  double stress_time() const override { return clock_.stress_time(); }
  Vec3 body_force() const override {
    return force_factor(static_cast<double>(steps_)) * settings_.body_force + (control_ ? control_->force() : Vec3{});
  }
  std::vector<double> intakes() const override { return lattice_.intakes(); }
  std::optional<PositivityLoss> positivity_loss() const override { return positivity_loss_; }
  ConformationRange conformation_range() const override {
    return polymer_ ? polymer_->conformation_range() : ConformationRange{};
  }
  Fields fields(const Box& box) const override { return {box, download<CellState>(layout_, box, reader())}; }

  std::vector<ParticleState> particles() const override {
    return particles_ ? states_of(particles_->bodies()) : std::vector<ParticleState>{};
  }

  WallLoads wall_loads() const override {
    const auto tractions = [&](bool on_surface) {
      return polymer_ ? polymer_->wall_pushes(on_surface) : std::vector<WallPush>{};
    };
    return sum_by_wall(settings_.walls, {lattice_.wall_pushes(owners_.data()), tractions(false), tractions(true),
                                         particles_ ? particles_->touches() : std::vector<Touch>{}});
  }

  Totals totals() const override {
    return make_totals(sum_fluid(lattice_.cells(), reader()), particles_ ? &particles_->bodies() : nullptr, D);
  }

  Index bytes() const override {
    return bytes_of(owners_) + lattice_.bytes() + external_force_.bytes() + earlier_velocity_.bytes() +
           (polymer_ ? polymer_->bytes() : 0) + (particles_ ? particles_->bytes() : 0);
  }

 private:
  void step() {
    if (control_ && FlowControl::is_due(steps_)) steer();
    amplitudes_.set_time(static_cast<double>(steps_) + 0.5);
    lattice_.collide_and_stream(forcing(), velocity_probe());
    lattice_.exchange_halo();
    lattice_.apply_boundaries(amplitudes_, particles_ ? owners_.data() : nullptr);
    if (particles_) particles_->couple(lattice_.streams());
    ++steps_;

    if ((polymer_ || particles_) && clock_.steps_left(steps_) == 0) {
      // The last collision saw the velocity of the step before, and the mean reaches back one more.
      set_boundary_time(static_cast<double>(steps_) - (averages_velocity(settings_.scheme) && steps_ > 1 ? 1.5 : 1));
      if (polymer_) polymer_->receive_velocity(amplitudes_);
      if (clock_.review_is_due(steps_)) clock_.review(steps_, safe_interval());
      const double time_step = clock_.start_interval(steps_);
      if (polymer_) advance_stress(time_step);
      if (particles_) move_particle_cells();
      if (polymer_) update_polymer_forces();
    }
    if (steps_ % steps_between_health_checks == 0) {
      watch_positivity();
      check_health();
    }
  }

  void steer() {
    const BodiesRef bodies = particles_ ? particles_->bodies().ref() : BodiesRef{};
    control_->steer(steps_, control_->measure(lattice_.cells(), reader(), bodies));
  }

  void set_boundary_time(double time) {
    amplitudes_.set_time(time);
    walls_.modulate(amplitudes_.of_walls());
  }

  void advance_stress(double time_step) {
    if (particles_) particles_->update_layer_velocities();
    polymer_->advance(time_step, amplitudes_);
  }

  void watch_positivity() {
    if (!polymer_ || positivity_loss_ || settings_.scheme.formulation != Formulation::direct) return;
    if (const std::optional<Cell> cell = polymer_->first_indefinite_cell()) positivity_loss_ = {steps_, *cell};
  }

  void move_particle_cells() {
    const auto stresses = polymer_ ? polymer_->mode_stresses() : std::vector<FieldRef<Real>>{};
    if (particles_->remap(clock_.half_interval(), lattice_.streams(), stresses, earlier_velocity_.ref())) return;
    // The last fields should still be readable, and a blown-up fluid is the likelier cause.
    if (polymer_) update_polymer_forces();
    check_health();
    report_runaway(steps_, particles_->bodies());
  }

  void update_polymer_forces() {
    if (particles_) polymer_->set_particle_layer(particles_->layer().ref());
    polymer_->update_force(external_force_.ref(), force_factor(clock_.stress_time()));
    if (particles_) particles_->feel(polymer_->stress());
  }

  double force_factor(double time) const { return value_of(settings_.force_modulation, time); }

  Forcing<Real, D> forcing() const {
    const Index fluid_cells = first_fluid_cells_ - (particles_ ? particles_->newly_covered_cells() : 0);
    const auto uniform = convert<Real, D>(body_force() + (1 / static_cast<double>(fluid_cells)) * counterforce_);
    if (polymer_) return {uniform, polymer_->coupling()};
    return {uniform, external_force_.ref(), static_cast<Real>(force_factor(static_cast<double>(steps_)))};
  }

  VelocityProbe<Real> velocity_probe() const {
    VelocityProbe<Real> probe;
    if (!polymer_) return probe;
    const Index steps_left = clock_.steps_left(steps_);
    const FieldRef<Real> earlier = earlier_velocity_.ref() ? earlier_velocity_.ref() : polymer_->scratch();
    if (steps_left == 2 || earlier_velocity_.ref()) probe.latest = earlier;
    if (steps_left == 1) probe.sample = polymer_->coupling();
    if (steps_left == 1 && steps_ > 0 && averages_velocity(settings_.scheme)) probe.previous = earlier;
    return probe;
  }

  double safe_interval() const {
    const double for_particles = particles_ ? most_travel / particles_->bodies().fastest_motion() : HUGE_VAL;
    if (!polymer_) return for_particles;
    return std::min(for_particles, longest_safe_interval<Real, D>(settings_, layout_, lattice_.cells(), owners_.data(),
                                                                  polymer_->coupling(), polymer_->stress()));
  }

  StateReader<Real, D> reader() const {
    return {owners_.data(),
            {lattice_.streams(), forcing()},
            polymer_ ? polymer_->stress() : FieldRef<Real>{},
            polymer_ ? polymer_->storage() : TensorStorage<D>{},
            particles_ ? particles_->bodies().ref().balls : nullptr};
  }

  const Settings& settings_;
  Layout layout_;
  Outside outside_;
  Array<Owner> owners_;
  Amplitudes amplitudes_;
  WallLayer walls_;
  Lattice<Real, D> lattice_;
  std::optional<Polymer<Real, D>> polymer_;
  std::optional<Particles<Real, D>> particles_;
  std::optional<FlowControl> control_;
  std::optional<PositivityLoss> positivity_loss_;
  Field<Real> external_force_;
  Field<Real> earlier_velocity_;
  StressClock clock_;
  Vec3 counterforce_;
  Index first_fluid_cells_;
  Index steps_ = 0;
};

template <class Real>
std::unique_ptr<Engine> make_solver(const Settings& settings) {
  const CellMap map(Layout(settings.domain, row_alignment(settings.scheme.precision)), settings.walls,
                    settings.openings, settings.scheme.surfaces);
  const std::vector<Inflow> inflows = make_inflows(settings, map);
  if (settings.domain.dimensions == 2) return std::make_unique<Solver<Real, 2>>(settings, map, inflows);
  return std::make_unique<Solver<Real, 3>>(settings, map, inflows);
}

}  // namespace

std::unique_ptr<Engine> make_engine(const Settings& settings) {
  if (settings.scheme.precision == Precision::single_precision) return make_solver<float>(settings);
  return make_solver<double>(settings);
}

}  // namespace viscolb::detail
