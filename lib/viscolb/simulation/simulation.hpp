// The solver, as users see it.
#pragma once

#include <memory>
#include <viscolb/simulation/attachments.hpp>
#include <viscolb/simulation/fields.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb {

class Simulation;

namespace detail {
class Engine;
Engine& engine_of(const Simulation& simulation);
}  // namespace detail

/// On several ranks, each gives the same settings and makes the same calls in the same order, and each gets the same
/// answers and errors. Only the functions that are marked as local may be called by some ranks alone.
class Simulation {
 public:
  /// Needs a Runtime. Throws InputError.
  explicit Simulation(Settings settings, const Communicator& communicator = {});
  ~Simulation();
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;

  /// Returns once the device has finished. Throws DivergenceError. How a run is cut into calls changes no result.
  void advance(Index steps);

  /// Throws DivergenceError if the present state has blown up. advance() does this every hundred steps or so.
  void check_health() const;

  /// Writes a checkpoint, which replaces an earlier one only once it is whole. Throws FileError.
  void save(const std::filesystem::path& checkpoint, const Attachments& attachments = {}) const;

  /// Takes up the run that had these settings, on any number of ranks. Throws FileError, or InputError if the
  /// checkpoint is of another run. After either, the state is of no use.
  void restore(const std::filesystem::path& checkpoint);

  /// Sets the state at step 0 from a run on the same grid and walls, whose fluid and driving may differ. The
  /// conformation and the particles' places stay, and the velocities are multiplied by `speed_ratio`.
  void start_from(const std::filesystem::path& checkpoint, double speed_ratio = 1);

  /// Local.
  const Settings& settings() const { return *settings_; }
  /// Local.
  const Communicator& communicator() const;
  /// This rank's cells. Local.
  Box subdomain() const;
  /// The number of steps done. Local.
  Index step() const;
  /// The steps per stress update at present; 0 for a Newtonian fluid without particles. Local.
  int stress_interval() const;
  /// The time at which the stress stands: the middle of the present interval. Local.
  double stress_time() const;
  /// The scheme's, or what was chosen in its place. Local.
  AddedViscosity added_viscosity() const;
  /// What this rank holds on the device. Local.
  Index memory_bytes() const;

  /// The solution in this rank's cells. Local.
  Fields local_fields() const;

  /// The solution in the whole domain, on every rank.
  Fields fields() const;
  /// The solution in a box, which must lie within the domain.
  Fields fields(const Box& box) const;
  /// The solution in the listed cells, in their order.
  std::vector<CellState> cells(const std::vector<Cell>& cells) const;
  /// Those of the settings, and then those that have entered, in that order. One that has left keeps its place.
  std::vector<ParticleState> particles() const;
  /// The force in the last step on each wall of the settings, and then on the closed faces that no wall claims.
  std::vector<Load> wall_forces() const;
  /// The torques of wall_forces(), each about its wall's pivot.
  std::vector<Load> wall_torques() const;
  FlowRates flow_rates() const;
  /// The uniform force at present, with its modulation, the pressure gradient and the force that holds a flow rate.
  Vec3 body_force() const;
  Totals totals() const;
  /// In the last step. Throws InputError unless the domain is sheared, and has no walls.
  BulkStress bulk_stress() const;
  /// How far the image above a sheared domain has slid along x. Local.
  double shear_offset() const;
  /// How far a domain that follows a particle has moved. Its cells are counted from there. Local.
  Vec3 window_origin() const;
  ConformationRange conformation_range() const;
  /// How many cell updates have needed the floor under the conformation. Only the square root has one.
  Index positivity_repairs() const;
  /// Where the direct formulation first lost its positivity, if it has. That is checked every 128 steps.
  std::optional<PositivityLoss> positivity_loss() const;

 private:
  friend detail::Engine& detail::engine_of(const Simulation& simulation);

  std::unique_ptr<const Settings> settings_;
  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace viscolb
