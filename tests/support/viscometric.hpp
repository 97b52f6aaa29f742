// Each model's steady shear in closed form, or from one equation. Nothing here uses the library's laws.
#pragma once

#include <cmath>
#include <string>
#include <vector>
#include <viscolb/viscolb.hpp>

namespace viscolb::test {

constexpr double mobility = 0.2;
constexpr double extensibility = 50;
constexpr double epsilon = 0.1;
constexpr double time_ratio = 3;
constexpr double constraint_release = 0.5;

inline std::vector<Model> all_models() {
  return {Model(),
          Model::giesekus(mobility),
          Model::fene_p(extensibility),
          Model::fene_cr(extensibility),
          Model::ptt_linear(epsilon),
          Model::ptt_exponential(epsilon),
          Model::named("rolie-poly", {time_ratio, constraint_release})};
}

/// In units of η_p/λ.
struct Viscometric {
  double shear_stress;
  double n1;
};

/// Solves f = falling(f) by bisection.
template <class Function>
double fixed_point(const Function& falling) {
  double f = 1;
  for (int bit = 12; bit > -60; --bit) {
    if (const double next = f + std::ldexp(1.0, bit); next < falling(next)) f = next;
  }
  return f;
}

/// Given the square of the stretch, tr C/3, the equations are linear.
inline Viscometric rolie_poly_shear(double wi) {
  Viscometric stress{};
  const auto stretch_from = [&](double guess) {
    const double retraction = 2 * time_ratio * (1 - 1 / std::sqrt(guess));
    const double rate = 1 + retraction * (1 + constraint_release / std::sqrt(guess));
    const double c_yy = 1 - retraction / rate;
    stress = {wi * c_yy / rate, 2 * wi * wi * c_yy / (rate * rate)};
    return c_yy + stress.n1 / 3;
  };
  stretch_from(fixed_point(stretch_from));
  return stress;
}

inline Viscometric exact_shear(const std::string& model, double wi) {
  if (model == "rolie-poly") return rolie_poly_shear(wi);
  const double stretch = 2 * wi * wi;
  if (model == "giesekus") {
    const double a = mobility;
    const double chi = std::sqrt((std::sqrt(1 + 8 * a * (1 - a) * stretch) - 1) / (4 * a * (1 - a) * stretch));
    const double f = (1 - chi) / (1 + (1 - 2 * a) * chi);
    return {wi * (1 - f) * (1 - f) / (1 + (1 - 2 * a) * f), 2 * f * (1 - a * f) / (a * (1 - f))};
  }
  if (model == "fene-cr") {
    return {wi, stretch / fixed_point([=](double f) { return 1 + stretch / ((extensibility - 3) * f); })};
  }
  const double f = fixed_point([&](double guess) {
    const double trace = stretch / (guess * guess);
    if (model == "fene-p") return 1 + trace / extensibility;
    if (model == "ptt-linear") return 1 + epsilon * trace;
    return model == "ptt-exponential" ? std::exp(epsilon * trace) : 1;
  });
  return {wi / f, stretch / (f * f)};
}

}  // namespace viscolb::test
