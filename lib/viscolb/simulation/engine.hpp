// What Simulation needs from the solver, with precision and dimension hidden.
#pragma once

#include <memory>
#include <viscolb/simulation/fields.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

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
  virtual std::vector<Load> wall_forces() const = 0;
  virtual Totals totals() const = 0;
};

/// The settings must outlive the engine.
std::unique_ptr<Engine> make_engine(const Settings& settings);

/// The memory of the fields, known before any is allocated. It is a double because it may exceed any integer.
double estimate_bytes(const Settings& settings);

}  // namespace viscolb::detail
