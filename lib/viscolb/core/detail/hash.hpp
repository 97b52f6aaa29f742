// A hash of points, for tables that are keyed by exact coordinates.
#pragma once

#include <cstring>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

struct PointHash {
  std::size_t operator()(const Vec3& point) const {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
    std::uint64_t hash = 0;
    for (const double coordinate : point.values) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &coordinate, sizeof bits);
      // The two zeros differ in the sign bit alone, and are equal.
      hash = (hash ^ (bits << 1U == 0 ? 0 : bits ^ bits >> 32U)) * golden_ratio;
      hash ^= hash >> 29U;
    }
    return hash;
  }
};

}  // namespace viscolb::detail
