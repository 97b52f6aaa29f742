// The present factors on the walls' and inlets' velocities, and the outlets' pressures, where kernels can read them.
#pragma once

#include <algorithm>
#include <vector>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/geometry/detail/inflow.hpp>

namespace viscolb::detail {

/// The mean of the outlets' pressures. The lattice holds only the difference from it, since its density would follow
/// the pressure, and an incompressible flow does not.
inline double pressure_level(const std::vector<Outlet>& outlets, double time) {
  double sum = 0;
  for (const Outlet& outlet : outlets) sum += outlet.pressure * value_of(outlet.modulation, time);
  return outlets.empty() ? 0 : sum / static_cast<double>(outlets.size());
}

class Amplitudes {
 public:
  Amplitudes(const CellMap& map, const std::vector<Inflow>& inflows)
      : signals_(1), outlets_(map.outside().openings().outlets) {
    for (const Wall& wall : map.walls()) signals_.push_back(wall.modulation);
    signals_.emplace_back();
    first_inlet_ = static_cast<Index>(signals_.size());
    for (const Inflow& inflow : inflows) signals_.push_back(inflow.modulation);
    varies_ = std::any_of(signals_.begin(), signals_.end(), [](const Signal& signal) { return signal != nullptr; }) ||
              std::any_of(outlets_.begin(), outlets_.end(),
                          [](const Outlet& outlet) { return outlet.modulation != nullptr; });
    values_.resize(signals_.size() + outlets_.size());
    evaluate(0);
    on_device_ = to_device("viscolb::geometry::amplitudes", values_);
    uploaded_ = values_;
  }

  bool varies() const { return varies_; }

  /// Copies to the device only what differs from the last time, as nothing does once a ramp is over.
  void set_time(double time) {
    if (!varies_) return;
    evaluate(time);
    if (values_ == uploaded_) return;
    overwrite(on_device_, values_);
    uploaded_ = values_;
  }

  /// On the host. The inlets follow the walls and the faces.
  double of_wall(Owner wall) const { return values_[wall]; }
  /// By owner.
  const double* of_walls() const { return on_device_.data(); }
  /// The inlets' factors, and then the outlets' pressures above the level.
  const double* of_openings() const { return on_device_.data() + first_inlet_; }

 private:
  void evaluate(double time) {
    for (std::size_t i = 0; i < signals_.size(); ++i) values_[i] = value_of(signals_[i], time);
    double* const pressures = values_.data() + signals_.size();
    double sum = 0;
    for (std::size_t i = 0; i < outlets_.size(); ++i)
      sum += pressures[i] = outlets_[i].pressure * value_of(outlets_[i].modulation, time);
    for (std::size_t i = 0; i < outlets_.size(); ++i) pressures[i] -= sum / static_cast<double>(outlets_.size());
  }

  std::vector<Signal> signals_;
  std::vector<Outlet> outlets_;
  std::vector<double> values_;
  std::vector<double> uploaded_;
  Array<double> on_device_;
  Index first_inlet_ = 0;
  bool varies_ = false;
};

}  // namespace viscolb::detail
