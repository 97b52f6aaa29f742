// A box in space that holds something. It may be endless, and its faces belong to it.
#pragma once

#include <algorithm>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

struct Bounds {
  Vec3 lower = Vec3::filled(HUGE_VAL);
  Vec3 upper = Vec3::filled(-HUGE_VAL);

  static Bounds everywhere() { return {Vec3::filled(-HUGE_VAL), Vec3::filled(HUGE_VAL)}; }
  static Bounds of(const Vec3& point) { return {point, point}; }

  Bounds widened(double margin) const { return {lower - Vec3::filled(margin), upper + Vec3::filled(margin)}; }

  Bounds& operator|=(const Bounds& other) {
    for (int axis = 0; axis < 3; ++axis) {
      lower[axis] = std::min(lower[axis], other.lower[axis]);
      upper[axis] = std::max(upper[axis], other.upper[axis]);
    }
    return *this;
  }

  friend Bounds operator|(Bounds a, const Bounds& b) { return a |= b; }

  friend Bounds operator&(Bounds a, const Bounds& b) {
    for (int axis = 0; axis < 3; ++axis) {
      a.lower[axis] = std::max(a.lower[axis], b.lower[axis]);
      a.upper[axis] = std::min(a.upper[axis], b.upper[axis]);
    }
    return a;
  }

  bool meets(const Bounds& other) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (other.upper[axis] < lower[axis] || other.lower[axis] > upper[axis]) return false;
    }
    return true;
  }

  bool holds(const Bounds& other) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (other.lower[axis] < lower[axis] || other.upper[axis] > upper[axis]) return false;
    }
    return true;
  }
};

}  // namespace viscolb::detail
