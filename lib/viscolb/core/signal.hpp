// Driving that changes with time.
#pragma once

#include <functional>
#include <viscolb/core/vector.hpp>

namespace viscolb {

/// A factor as a function of the time in steps. An empty one is 1.
using Signal = std::function<double(double time)>;

/// A velocity or a force as a function of the position and of the time in steps. The host evaluates it anew for each
/// step, so a steady field with a Signal is far faster where that will do.
using UnsteadyField = std::function<Vec3(const Vec3& position, double time)>;

/// Rises from 0 to 1 along half a cosine, and stays there.
Signal ramp(double duration);

/// mean + amplitude × sin(2π time/period)
Signal oscillation(double period, double amplitude = 1, double mean = 0);

namespace detail {

inline double value_of(const Signal& signal, double time) { return signal ? signal(time) : 1; }

}  // namespace detail
}  // namespace viscolb
