// Random sizes, places and orientations. The standard fixes the engine's output, but not that of its distributions.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <viscolb/core/quaternion.hpp>

namespace viscolb::detail {

/// Sizes are drawn from within so many standard deviations of their logarithm.
constexpr double size_cutoff = 2.5;

/// The largest factor that a spread of sizes gives. The least is its inverse.
inline double largest_size_factor(double spread) { return std::exp(size_cutoff * spread); }

class Draws {
 public:
  explicit Draws(std::uint64_t seed) : engine_(seed) {}
  /// One of many independent streams from a seed.
  Draws(std::uint64_t seed, std::uint64_t stream) {
    std::seed_seq words{seed, seed >> 32U, stream, stream >> 32U};
    engine_.seed(words);
  }

  /// In [0, 1).
  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

  /// Each component is between −1 and 1.
  Vec3 in_cube(int dimensions) {
    Vec3 point{};
    for (int axis = 0; axis < dimensions; ++axis) point[axis] = 2 * uniform() - 1;
    return point;
  }

  /// By the method of Box and Muller.
  double normal() {
    const double length = std::sqrt(-2 * std::log(1 - uniform()));
    return length * std::cos(2 * pi * uniform());
  }

  /// Log-normal, with a median of one.
  double size_factor(double spread) {
    double deviation = normal();
    while (std::abs(deviation) > size_cutoff) deviation = normal();
    return std::exp(spread * deviation);
  }

  /// All are equally likely.
  Quaternion orientation(int dimensions) {
    if (dimensions == 2) return Quaternion::rotation({0, 0, 2 * pi * uniform()});
    return Quaternion{normal(), {normal(), normal(), normal()}} * Quaternion{};
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace viscolb::detail
