// Series for a single sphere. e is the polymer fraction.
#pragma once

#include <cmath>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// The term of periodic_settling() that is linear in R/L.
inline double leading_box_correction(double radius_over_box) {
  return -1.7601 * std::cbrt(4 * pi / 3) * radius_over_box;
}

/// The speed in a periodic cube over the Stokes speed, relative to the box's mean velocity (Sangani & Acrivos 1982).
/// The counterforce acts on the fluid alone, so that their force is the applied one over 1 − φ.
inline double periodic_settling(double radius_over_box) {
  const double phi = volume_of(radius_over_box, 3);
  return (1 + leading_box_correction(radius_over_box) + phi - 1.5593 * phi * phi + 3.9799 * std::pow(phi, 8.0 / 3) -
          3.0734 * std::pow(phi, 10.0 / 3)) /
         (1 - phi);
}

/// What an unbounded Oldroyd-B fluid adds to that ratio, with De = λ v_Stokes/R and Wi = λω. Computed by perturbation
/// for this project. The terms of fourth order are known for e = ½ only.
inline double elastic_settling_gain(double e, double de, double wi) {
  const double second = (258 * e / 25025 + e * e / 175) * de * de + (47 * e / 385 - e * e / 105) * wi * wi;
  return e == 0.5 ? second - (0.00671 * wi * wi + 0.0289 * de * de) * wi * wi : second;
}

/// U/B₁ of a squirmer in an unbounded Oldroyd-B fluid, to second order in Wi = λB₁/R. Computed in the same way.
inline double squirmer_speed(double e, double wi, double stresslet, double swirl) {
  const double second = -772.0 / 2145 - (6218.0 / 15015 + 58 * e / 1365) * stresslet * stresslet +
                        (468.0 / 385 - 4392 * e / 5005) * swirl * swirl;
  return 2.0 / 3 - 2.0 / 15 * e * stresslet * wi + e * wi * wi * second;
}

}  // namespace viscolb::detail
