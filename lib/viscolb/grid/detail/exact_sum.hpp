// Sums in fixed point. Integers add up to the same in any order, so threads may add to one total as they come.
#pragma once

#include <cmath>
#include <viscolb/core/detail/atomics.hpp>

namespace viscolb::detail {

struct FixedPoint {
  /// A power of two, so that scaling by it is exact.
  double per_unit;

  /// As fine as can be for a sum that stays below `bound`.
  static FixedPoint up_to(double bound) {
    constexpr int usable_bits = 61;
    return {std::ldexp(1.0, usable_bits - std::ilogb(bound) - 1)};
  }

  /// A value beyond any sum's range, or not finite, counts as 0: the health check reports those.
  VISCOLB_INLINE Index count(double value) const {
    constexpr double range = 4e18;
    const double scaled = std::rint(value * per_unit);
    return std::abs(scaled) < range ? static_cast<Index>(scaled) : 0;
  }

  VISCOLB_INLINE double value(std::uint64_t total) const {
    return static_cast<double>(static_cast<Index>(total)) / per_unit;
  }

  /// Totals are unsigned, so that a run that is blowing up wraps around and is not undefined.
  VISCOLB_INLINE static void add(std::uint64_t* total, std::uint64_t counted) { add_atomically(total, counted); }
};

}  // namespace viscolb::detail
