// Seeded inputs for property tests.
#pragma once

#include <random>
#include <viscolb/viscolb.hpp>

#include "support/viscometric.hpp"

namespace viscolb::test {

class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  double real(double lower, double upper) { return std::uniform_real_distribution<>(lower, upper)(engine_); }
  int integer(int lowest, int highest) { return std::uniform_int_distribution<>(lowest, highest)(engine_); }
  bool coin() { return integer(0, 1) == 1; }

  Vec3 vector(double size, int dimensions) {
    return {real(-size, size), real(-size, size), dimensions == 3 ? real(-size, size) : 0};
  }

  /// Rarely a multiple of any vector width, and sometimes narrower than the halo.
  Domain domain() {
    const int dimensions = integer(2, 3);
    return {dimensions, {integer(1, 21), integer(3, 11), dimensions == 3 ? integer(1, 7) : 1}};
  }

  /// Smooth and periodic, with neither symmetry nor zero divergence.
  VectorField waves(const Domain& domain, double size) {
    const Vec3 mean = vector(size, domain.dimensions);
    const Vec3 amplitude = vector(size, domain.dimensions);
    const Vec3 phase = vector(3, 3);
    return [=](const Vec3& p) {
      Vec3 value = mean;
      for (int i = 0; i < 3; ++i) {
        for (int axis = 0; axis < domain.dimensions; ++axis) {
          value[i] +=
              amplitude[i] * std::sin(2 * detail::pi * p[axis] / domain.cells[axis] + phase[(i + axis) % 3]) / 3;
        }
      }
      return value;
    };
  }

  /// Positive semi-definite.
  TensorField stresses(const Domain& domain, double size) {
    return [field = waves(domain, std::sqrt(size))](const Vec3& p) {
      const Vec3 a = field(p);
      return Tensor3{{a[0] * a[0], a[1] * a[1], a[2] * a[2], a[0] * a[1], a[1] * a[2], a[0] * a[2]}};
    };
  }

  /// Solid cells scattered at random: every corner, gap and dead end that a cell map can have.
  Shape rubble(const Domain& domain, double solid_fraction) {
    const Box box = domain.box();
    std::vector<bool> solid(box.size());
    for (auto&& cell : solid) cell = real(0, 1) < solid_fraction;
    solid.front() = true;
    solid.back() = false;
    return Shape([=](const Vec3& p) {
      const Cell cell{static_cast<int>(std::floor(p[0])), static_cast<int>(std::floor(p[1])),
                      static_cast<int>(std::floor(p[2]))};
      return box.contains(cell) && solid[box.offset(cell)];
    });
  }

  Scheme scheme() {
    Scheme result{static_cast<Advection>(integer(0, 2)), static_cast<WallStress>(integer(0, 1))};
    if (coin()) result.stress_interval = integer(1, 6);
    result.formulation = static_cast<Formulation>(integer(0, 1));
    return result;
  }

  Model model() { return all_models()[integer(0, 5)]; }

  /// A periodic box of moving, stressed fluid.
  Settings flow() {
    Settings settings;
    settings.domain = domain();
    settings.scheme = scheme();
    settings.fluid = {real(0.05, 1), {}, coin()};
    for (int mode = integer(1, 2); mode > 0; --mode) {
      settings.fluid.modes.push_back({real(0.05, 0.5), real(100, 1000), model(), stresses(settings.domain, 1e-4)});
    }
    settings.initial_velocity = waves(settings.domain, 0.01);
    return settings;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace viscolb::test
