// The present factors on the walls' and inlets' velocities and on the outlets' pressures, where kernels can read them.
#pragma once

#include <algorithm>
#include <vector>
#include <viscolb/core/array.hpp>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

class Amplitudes {
 public:
  explicit Amplitudes(const CellMap& map) : signals_(1) {
    for (const Wall& wall : map.walls()) signals_.push_back(wall.modulation);
    signals_.emplace_back();
    first_inlet_ = static_cast<Index>(signals_.size());
    for (const Inlet& inlet : map.outside().openings().inlets) signals_.push_back(inlet.modulation);
    for (const Outlet& outlet : map.outside().openings().outlets) signals_.push_back(outlet.modulation);
    varies_ = std::any_of(signals_.begin(), signals_.end(), [](const Signal& signal) { return signal != nullptr; });
    values_.assign(signals_.size(), 1);
    on_device_ = to_device("viscolb::geometry::amplitudes", values_);
  }

  void set_time(double time) {
    if (!varies_) return;
    for (std::size_t i = 0; i < signals_.size(); ++i) values_[i] = value_of(signals_[i], time);
    copy_to_device(on_device_.data(), values_.data(), bytes_of(on_device_));
  }

  /// On the host.
  double of_wall(Owner wall) const { return values_[wall]; }
  /// By owner.
  const double* of_walls() const { return on_device_.data(); }
  /// The inlets, and then the outlets.
  const double* of_openings() const { return on_device_.data() + first_inlet_; }

 private:
  std::vector<Signal> signals_;
  std::vector<double> values_;
  Array<double> on_device_;
  Index first_inlet_ = 0;
  bool varies_ = false;
};

}  // namespace viscolb::detail
