#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

TEST_CASE("steady channel flow is exact at any viscosity, along any axis", "[lb]") {
  const int normal = GENERATE(0, 1, 2);
  const double viscosity = GENERATE(0.1, 2.0);
  const int axis = (normal + 1) % 3;
  constexpr int width = 7;
  Settings settings = channel(3, normal, width);
  settings.fluid = {viscosity, {}, false};
  settings.body_force = along(axis, 1e-5);
  CHECK(worst_cell(fields_after(settings, 2001), [&](const Cell& cell, const CellState& state) {
          const double y = cell[normal] + 0.5;
          return state.velocity[axis] / (1e-5 * y * (width - y) / (2 * viscosity)) - 1;
        }) < 1e-10);
}

TEST_CASE("a shear wave decays, and drifts only with inertia, at second order", "[lb]") {
  const bool inertia = GENERATE(false, true);
  const int dimensions = GENERATE(2, 3);
  const auto error = [&](int cells) {
    const double k = 2 * pi / cells;
    const double drift = 0.8 / cells;
    const int steps = cells * cells / 4;
    Settings settings;
    settings.domain = {dimensions, {cells, 1, 1}};
    settings.fluid = {0.1, {}, inertia};
    settings.initial_velocity = [=](const Vec3& p) { return Vec3{drift, 1e-3 * std::sin(k * p[0]), 0}; };
    return worst_cell(fields_after(settings, steps), [&](const Cell& cell, const CellState& state) {
      const double travelled = inertia ? drift * steps : 0;
      return state.velocity[1] / 1e-3 - std::exp(-0.1 * k * k * steps) * std::sin(k * (cell[0] + 0.5 - travelled));
    });
  };
  CHECK(error(64) < 1e-3);
  CHECK(std::log2(error(32) / error(64)) == Approx(2).margin(0.15));
}

TEST_CASE("a force field that is a gradient is held by the pressure", "[lb]") {
  constexpr int cells = 32;
  constexpr double k = 2 * pi / cells;
  Settings settings;
  settings.domain = {2, {cells, 2, 1}};
  settings.force_field = [](const Vec3& p) { return Vec3{1e-5 * std::cos(k * p[0]), 0, 0}; };
  const Fields fields = fields_after(settings, 4000);
  CHECK(worst_cell(fields, [](const Cell&, const CellState& state) { return norm(state.velocity); }) < 1e-12);
  CHECK(worst_cell(fields, [](const Cell& cell, const CellState& state) {
          return state.pressure * k / 1e-5 - std::sin(k * (cell[0] + 0.5));
        }) < 5e-3);
}

TEST_CASE("a turning cylinder drives circular Couette flow", "[lb]") {
  constexpr double inner = 10;
  constexpr double outer = 30;
  constexpr double omega = 1e-3;
  const Vec3 center{32, 32, 0};
  Settings settings;
  settings.domain = {2, {64, 64, 1}};
  settings.fluid = {0.5, {}, false};
  settings.walls = {{"rotor", Shape::sphere(center, inner),
                     [=](const Vec3& p) {
                       return cross({0, 0, omega}, p - center);
                     }},
                    {"stator", ~Shape::sphere(center, outer)}};
  const double error = worst_cell(fields_after(settings, 2000), [&](const Cell& cell, const CellState& state) {
    const Vec3 r = settings.domain.center(cell) - center;
    const double turning = omega * (outer * outer / dot(r, r) - 1) / (outer * outer / (inner * inner) - 1);
    return state.owner == fluid ? norm(state.velocity - cross({0, 0, turning}, r)) : 0;
  });
  // A staircase misplaces the surface by up to half a cell, over which the speed changes by this much.
  CHECK(error < 0.5 * 2.25 * omega);
}
