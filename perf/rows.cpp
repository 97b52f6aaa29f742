#include "rows.hpp"

#include <cmath>

namespace viscolb::perf {
namespace {

constexpr double relaxation_time = 6000;

const Thinning carreau_yasuda = Thinning::carreau_yasuda(0.5, 1e5, 0.5, 1.5);
const Thinning herschel_bulkley = Thinning::herschel_bulkley(10, 1e-5, 1e-3, 0.5);

enum class Polymer { none, paper, standard };

Settings with_polymer(Settings settings, Polymer polymer, const TensorField& initial_stress = {}) {
  if (polymer == Polymer::none) return settings;
  settings.fluid.modes = {{settings.fluid.solvent_viscosity, relaxation_time, {}, initial_stress}};
  settings.scheme.stress_interval = 15;
  if (polymer == Polymer::paper) {
    settings.scheme = {Advection::upwind, WallStress::constant, 1};
    settings.scheme.formulation = Formulation::direct;
  }
  return settings;
}

// A periodic Arnold-Beltrami-Childress flow: every velocity and stress component varies, and no face has a fixed
// upwind.
Settings vortices(int edge, Polymer polymer) {
  const auto pattern = [k = 2 * detail::pi / edge](const Vec3& p) {
    return Vec3{std::sin(k * p[2]) + std::cos(k * p[1]), std::sin(k * p[0]) + std::cos(k * p[2]),
                std::sin(k * p[1]) + std::cos(k * p[0])};
  };
  Settings settings;
  settings.domain.cells = {edge, edge, edge};
  settings.initial_velocity = [=](const Vec3& p) { return 0.002 * pattern(p); };
  return with_polymer(settings, polymer, [=](const Vec3& p) {
    const Vec3 a = 1e-3 * pattern(p);
    return Tensor3{{a[0] * a[0], a[1] * a[1], a[2] * a[2], a[0] * a[1], a[1] * a[2], a[0] * a[2]}};
  });
}

Settings cavity(Polymer polymer) {
  constexpr int edge = 194;
  constexpr double length = edge;
  const auto lid_velocity = [](const Vec3& p) {
    return Vec3{0.5 * length / relaxation_time * 16 * std::pow(p[0] / length * (1 - p[0] / length), 2), 0, 0};
  };
  Settings settings;
  settings.domain = {2, {edge, edge, 1}, {false, false, true}};
  settings.fluid = {0.5, {}, polymer == Polymer::paper};
  settings.walls = {{"lid", Shape::half_space({0, length, 0}, {0, 1, 0}), lid_velocity}};
  return with_polymer(settings, polymer);
}

/// At least one.
Settings with_spheres(Settings settings, double volume_fraction) {
  constexpr double radius = 8;
  const double room = static_cast<double>(settings.domain.box().size()) / detail::volume_of(radius, 3);
  for (const Vec3& center :
       random_packing(settings.domain, radius, std::max<Index>(1, std::llround(volume_fraction * room)), 1)) {
    settings.particles.push_back(Particle::sphere(center, radius));
    settings.particles.back().velocity = settings.initial_velocity(center);
  }
  return settings;
}

/// Between two walls across y.
Settings in_channel(Settings settings) {
  settings.domain.periodic[1] = false;
  return settings;
}

/// Half solid: a simple cubic array of spheres, about 48 cells wide, that all but touch.
Settings in_pack(Settings settings) {
  const int edge = settings.domain.cells[0];
  const double spacing = static_cast<double>(edge) / std::max(1, edge / 48);
  const double radius = spacing * std::cbrt(0.5 / detail::volume_of(1, 3));
  settings.walls = {{"pack", Shape([=](const Vec3& p) {
                       Vec3 offset{};
                       for (int axis = 0; axis < 3; ++axis) offset[axis] = std::remainder(p[axis], spacing);
                       return norm(offset) < radius;
                     })}};
  return settings;
}

/// That of a flow whose speed sets it.
Settings with_short_interval(Settings settings) {
  settings.scheme.stress_interval = 3;
  return settings;
}

Settings in_single_precision(Settings settings) {
  settings.scheme.precision = Precision::single_precision;
  return settings;
}

}  // namespace

std::vector<Row> all_rows(const Sizes& sizes) {
  const auto box = [edge = sizes.edge](Polymer polymer) { return vortices(edge, polymer); };
  const auto model_row = [=](const Model& model) {
    return Row{model.name() + "-3d", 304, [=] {
                 Settings settings = box(Polymer::standard);
                 settings.fluid.modes.front().model = model;
                 return settings;
               }};
  };
  const auto fluid_row = [=](const char* name, void (*change)(Fluid&)) {
    return Row{name, 304, [=] {
                 Settings settings = box(Polymer::standard);
                 change(settings.fluid);
                 return settings;
               }};
  };
  return {
      {"newtonian-3d", 304, [=] { return box(Polymer::none); }},
      {"paper-3d", 400, [=] { return box(Polymer::paper); }},
      {"default-3d", 304, [=] { return box(Polymer::standard); }},
      {"fast-3d", 304, [=] { return with_short_interval(box(Polymer::standard)); }},
      {"default-3d-single", 152, [=] { return in_single_precision(box(Polymer::standard)); }},
      {"channel-3d", 304, [=] { return in_channel(box(Polymer::standard)); }},
      {"pack-3d", 304, [=] { return in_pack(box(Polymer::standard)); }},
      model_row(Model::giesekus(0.1)),
      model_row(Model::fene_p(100)),
      model_row(Model::fene_cr(100)),
      model_row(Model::ptt_linear(0.25)),
      model_row(Model::ptt_exponential(0.25)),
      model_row(Model::saramito(0.01)),
      fluid_row("johnson-segalman-3d", [](Fluid& liquid) { liquid.modes[0].slip_parameter = 0.2; }),
      fluid_row("ptt-slip-3d",
                [](Fluid& liquid) {
                  liquid.modes[0].model = Model::ptt_exponential(0.25);
                  liquid.modes[0].slip_parameter = 0.2;
                }),
      fluid_row("diffusion-3d", [](Fluid& liquid) { liquid.modes[0].stress_diffusion = 1e-3; }),
      fluid_row("no-solvent-3d",
                [](Fluid& liquid) {
                  liquid = {0, {{1, relaxation_time}}};
                }),
      fluid_row("carreau-yasuda-3d",
                [](Fluid& liquid) {
                  liquid = {0.05, {}, true, carreau_yasuda};
                }),
      fluid_row("herschel-bulkley-3d",
                [](Fluid& liquid) {
                  liquid = {0.05, {}, true, herschel_bulkley};
                }),
      fluid_row("thinning-solvent-3d", [](Fluid& liquid) { liquid.thinning = carreau_yasuda; }),
      {"sphere-3d", 304, [=] { return with_spheres(box(Polymer::standard), 0); }},
      {"suspension-3d", 304, [=] { return with_spheres(box(Polymer::standard), sizes.volume_fraction); }},
      {"paper-2d", 0, [] { return cavity(Polymer::paper); }},
      {"default-2d", 0, [] { return cavity(Polymer::standard); }},
  };
}

}  // namespace viscolb::perf
