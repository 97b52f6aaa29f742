// The solver, as users see it.
#pragma once

#include <memory>
#include <viscolb/simulation/fields.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb {

namespace detail {
class Engine;
}

class Simulation {
 public:
  /// Needs a Runtime. Throws InputError.
  explicit Simulation(Settings settings);
  ~Simulation();
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;

  /// Returns once the device has finished. Throws DivergenceError. How a run is cut into calls changes no result.
  void advance(Index steps);

  /// Throws DivergenceError if the present state has blown up. advance() does this every hundred steps or so.
  void check_health() const;

  const Settings& settings() const { return *settings_; }
  /// The number of steps done.
  Index step() const;
  /// The steps per stress update at present; 0 for a Newtonian fluid without particles.
  int stress_interval() const;
  /// The time at which the stress stands: the middle of the present interval.
  double stress_time() const;
  /// What the simulation holds on the device.
  Index memory_bytes() const;

  Fields fields() const;
  /// The box must lie within the domain.
  Fields fields(const Box& box) const;
  /// In the order of the settings.
  std::vector<ParticleState> particles() const;
  /// The force in the last step on each wall of the settings, and then on the closed faces that no wall claims.
  std::vector<Load> wall_forces() const;
  /// Likewise, each about its wall's pivot.
  std::vector<Load> wall_torques() const;
  FlowRates flow_rates() const;
  /// At present, with its modulation and with the force that holds a flow rate.
  Vec3 body_force() const;
  Totals totals() const;
  ConformationRange conformation_range() const;
  /// Only the direct formulation can have one. It looks every hundred steps or so, and carries on.
  std::optional<PositivityLoss> positivity_loss() const;

 private:
  std::unique_ptr<const Settings> settings_;
  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace viscolb
