// The time step.
#include <optional>
#include <viscolb/particles/particles.hpp>
#include <viscolb/particles/validation.hpp>
#include <viscolb/polymer/polymer.hpp>
#include <viscolb/simulation/engine.hpp>
#include <viscolb/simulation/health.hpp>
#include <viscolb/simulation/observables.hpp>
#include <viscolb/simulation/safe_interval.hpp>
#include <viscolb/simulation/stress_clock.hpp>

namespace viscolb::detail {
namespace {

constexpr Index steps_between_health_checks = 128;

template <class Real>
constexpr int row_alignment = on_gpu ? 128 / sizeof(Real) : pack_width<Real>;

// The lattice has undamped modes that flip sign every step, and stress that follows them feeds them. The mean over two
// steps is blind to them. The paper's scheme does without, and needs a long relaxation time.
bool averages_velocity(const Scheme& scheme) {
  return scheme.stress_interval != 1 || scheme.wall_stress != WallStress::constant;
}

// The earlier of the two velocities fits in the polymer's scratch, unless a stress update comes between them.
bool needs_velocity_field(const Settings& settings) {
  return !settings.fluid.modes.empty() && settings.scheme.stress_interval == 1 && averages_velocity(settings.scheme);
}

ParticleOptions particle_options(const Settings& settings) {
  double viscosity = settings.fluid.solvent_viscosity;
  for (const PolymerMode& mode : settings.fluid.modes) viscosity += mode.viscosity;
  return {settings.scheme.particle_surface,
          {settings.contacts, viscosity, settings.domain.dimensions},
          settings.fluid.inertia,
          !settings.fluid.modes.empty(),
          settings.scheme.wall_stress};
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
  Solver(const Settings& settings, const CellMap& map)
      : settings_(settings),
        layout_(map.layout()),
        owners_(to_device("viscolb::geometry::cell_map", map.owners())),
        lattice_(map, settings.fluid.solvent_viscosity, settings.fluid.inertia),
        clock_(settings.scheme),
        counterforce_(total_counterforce(settings)),
        first_fluid_cells_(map.fluid_cells()) {
    const WallLayer walls = WallLayer::of(map);
    if (!settings.particles.empty()) {
      require_clear_of_walls(settings.particles, map);
      particles_.emplace(settings.particles, particle_options(settings), layout_, walls, owners_.data());
      first_fluid_cells_ = sum_fluid(lattice_.cells(), reader()).cells;
    }
    if (settings.force_field) {
      external_force_ = Field<Real>("viscolb::simulation::external_force", layout_, D);
      const auto force_at = [&](const Vec3& position) { return convert<Real, D>(settings.force_field(position)); };
      upload(layout_, force_at, StoreInField<Real, D>{external_force_.ref()});
    }
    if (!settings.fluid.modes.empty()) {
      polymer_.emplace(map, walls, settings.fluid.modes, settings.scheme.advection, settings.scheme.wall_stress,
                       particles_.has_value());
      update_polymer_forces();
    }
    if (needs_velocity_field(settings)) earlier_velocity_ = Field<Real>("viscolb::simulation::velocity", layout_, D);
    lattice_.initialize(settings.initial_velocity, forcing());
  }

  void advance(Index steps) override {
    for (Index i = 0; i < steps; ++i) step();
    Space().fence();
  }

  void check_health() const override {
    detail::check_health(settings_, steps_, layout_, lattice_.cells(), reader());
    if (particles_) check_overlaps(steps_, particles_->bodies());
  }

  Index steps() const override { return steps_; }
  int stress_interval() const override { return polymer_ || particles_ ? clock_.interval() : 0; }
  Fields fields(const Box& box) const override { return {box, download<CellState>(layout_, box, reader())}; }

  std::vector<ParticleState> particles() const override {
    return particles_ ? states_of(particles_->bodies()) : std::vector<ParticleState>{};
  }

  std::vector<Load> wall_forces() const override {
    return sum_by_wall(settings_.walls.size(), lattice_.wall_pushes(owners_.data()),
                       polymer_ ? polymer_->wall_pushes(owners_.data()) : std::vector<WallPush>{},
                       particles_ ? particles_->touches() : std::vector<Touch>{});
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
    lattice_.collide_and_stream(forcing(), velocity_probe());
    lattice_.exchange_halo();
    lattice_.bounce_off_walls();
    if (particles_) particles_->couple(lattice_.streams());
    ++steps_;

    if (clock_.steps_left(steps_) == 0) {
      if (polymer_) polymer_->receive_velocity();
      if (clock_.review_is_due(steps_)) clock_.review(steps_, safe_interval());
      const double time_step = clock_.start_interval(steps_);
      if (polymer_) advance_stress(time_step);
      if (particles_) move_particle_cells();
      if (polymer_) update_polymer_forces();
    }
    if (steps_ % steps_between_health_checks == 0) check_health();
  }

  void advance_stress(double time_step) {
    if (particles_) particles_->update_layer_velocities();
    polymer_->advance(time_step);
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
    polymer_->update_force(external_force_.ref());
    if (particles_) particles_->feel(polymer_->stress());
  }

  Forcing<Real, D> forcing() const {
    const Index fluid_cells = first_fluid_cells_ - (particles_ ? particles_->newly_covered_cells() : 0);
    return {convert<Real, D>(settings_.body_force + (1 / static_cast<double>(fluid_cells)) * counterforce_),
            polymer_ ? polymer_->coupling() : external_force_.ref()};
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
            particles_ ? particles_->bodies().ref().balls : nullptr};
  }

  const Settings& settings_;
  Layout layout_;
  Array<Owner> owners_;
  Lattice<Real, D> lattice_;
  std::optional<Polymer<Real, D>> polymer_;
  std::optional<Particles<Real, D>> particles_;
  Field<Real> external_force_;
  Field<Real> earlier_velocity_;
  StressClock clock_;
  Vec3 counterforce_;
  Index first_fluid_cells_;
  Index steps_ = 0;
};

template <class Real>
std::unique_ptr<Engine> make_solver(const Settings& settings) {
  const CellMap map(Layout(settings.domain, row_alignment<Real>), settings.walls);
  if (settings.domain.dimensions == 2) return std::make_unique<Solver<Real, 2>>(settings, map);
  return std::make_unique<Solver<Real, 3>>(settings, map);
}

}  // namespace

std::unique_ptr<Engine> make_engine(const Settings& settings) {
  if (settings.scheme.precision == Precision::single_precision) return make_solver<float>(settings);
  return make_solver<double>(settings);
}

double estimate_bytes(const Settings& settings) {
  const bool single = settings.scheme.precision == Precision::single_precision;
  const Cell& cells = settings.domain.cells;
  const int d = settings.domain.dimensions;
  auto stored = static_cast<double>(Layout::pitch(cells[0], single ? row_alignment<float> : row_alignment<double>));
  for (int axis = 1; axis < d; ++axis) stored *= cells[axis] + 2 * halo_width;

  const auto modes = static_cast<int>(settings.fluid.modes.size());
  const int stresses = modes + std::min(modes, 2);
  const int vectors = std::min(modes, 1) + (settings.force_field ? 1 : 0) + (needs_velocity_field(settings) ? 1 : 0);
  const int values = (d == 2 ? Stencil<2>::size : Stencil<3>::size) + stresses * d * (d + 1) / 2 + vectors * d;
  // Links, the wall layer and the rows of the shell, with their headroom.
  constexpr double bytes_per_surface_cell = 600;
  double surface = 0;
  for (const Particle& particle : settings.particles) {
    for (const Sphere& sphere : particle.spheres) surface += d * volume_of(sphere.radius + 1, d) / (sphere.radius + 1);
  }
  // The cell map exists twice during set-up.
  return stored * static_cast<double>(values * (single ? sizeof(float) : sizeof(double)) + 2 * sizeof(Owner)) +
         bytes_per_surface_cell * surface;
}

}  // namespace viscolb::detail
