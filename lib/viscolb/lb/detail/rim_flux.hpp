// What sliding walls carry through the rims of the openings. Their links move it, so an inlet must supply that much
// less, and it counts in the flow rate of any opening.
#pragma once

#include <vector>
#include <viscolb/geometry/detail/amplitudes.hpp>
#include <viscolb/geometry/detail/unsteady_values.hpp>
#include <viscolb/lb/detail/streaming.hpp>

namespace viscolb::detail {

/// Those of one cell are consecutive.
struct CarriedVolume {
  Index cell;
  /// Into the domain.
  int direction;
  /// Counts the inlets and then the outlets.
  int opening;
  Owner wall;
  double volume;
};

template <class Real, int D>
class RimFlux {
 public:
  explicit RimFlux(const CellMap& map);

  void set_time(double time) { unsteady_.set_time(time, carried_); }
  /// Follows the inlets' links.
  void apply(const Streams<Real, D>& streams, const Amplitudes& amplitudes) const;
  void add_to(std::vector<double>& intakes, const Amplitudes& amplitudes) const;

 private:
  /// Those at inlets come first.
  Array<CarriedVolume> carried_;
  Index at_inlets_ = 0;
  UnsteadyValues<CarriedVolume, double, &CarriedVolume::volume> unsteady_;
};

}  // namespace viscolb::detail
