// What Simulation needs from the solver, with precision and dimension hidden.
#pragma once

#include <memory>
#include <viscolb/simulation/fields.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

struct WallLoads {
  std::vector<Load> forces;
  std::vector<Load> torques;
};

class Engine {
 public:
  virtual ~Engine() = default;

  virtual void advance(Index steps) = 0;
  virtual void check_health() const = 0;
  virtual Index steps() const = 0;
  virtual int stress_interval() const = 0;
  virtual Index bytes() const = 0;
  virtual Fields fields(const Box& box) const = 0;
  virtual std::vector<ParticleState> particles() const = 0;
  virtual WallLoads wall_loads() const = 0;
  /// By inlet and then by outlet.
  virtual std::vector<double> intakes() const = 0;
  virtual Vec3 body_force() const = 0;
  virtual double stress_time() const = 0;
  virtual ConformationRange conformation_range() const = 0;
  virtual std::optional<PositivityLoss> positivity_loss() const = 0;
  virtual Totals totals() const = 0;
};

/// The settings must outlive the engine.
std::unique_ptr<Engine> make_engine(const Settings& settings);

}  // namespace viscolb::detail
