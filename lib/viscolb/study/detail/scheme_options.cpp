#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {

std::vector<Option> scheme_options() {
  constexpr double longest_interval = 1e6;
  return {
      {"--paper", Option::Kind::flag,
       "The published speed and scheme: inertia, direct, upwind, constant wall stress, interval 1"},
      {"--inertia", Option::Kind::flag,
       "Keep the convective term; a planar flow then has the paper's speed by default"},
      {"--creeping", Option::Kind::flag, "Drop the convective term (default)"},
      {"--formulation",
       Option::Kind::word,
       "The polymer's variable (default square-root, which stays positive definite)",
       {},
       {"square-root", "direct"}},
      {"--advection", Option::Kind::word, "Flux of the stress (default limited)", {}, {"limited", "upwind", "central"}},
      {"--wall-stress", Option::Kind::word, "Stress at walls (default second-order)", {}, {"second-order", "constant"}},
      {"--stress-interval",
       Option::Kind::integer,
       "Steps per stress update (default auto)",
       Interval::closed(1, longest_interval),
       {"auto"}},
      {"--added-viscosity",
       Option::Kind::real,
       "Viscosity that the lattice gets for stability, and a stress takes off again (default auto)",
       Interval::closed(0, 1e30),
       {"auto"}},
      {"--precision", Option::Kind::word, "Of the fields (default double)", {}, {"double", "single"}}};
}

Scheme read_scheme(const Arguments& arguments, Record& parameters) {
  const bool paper = arguments.has("--paper");
  const std::string advection = arguments.text("--advection").value_or(paper ? "upwind" : "limited");
  const std::string wall_stress = arguments.text("--wall-stress").value_or(paper ? "constant" : "second-order");
  const std::string formulation = arguments.text("--formulation").value_or(paper ? "direct" : "square-root");
  const std::string precision = arguments.text("--precision").value_or("double");

  Scheme scheme;
  if (advection == "upwind") scheme.advection = Advection::upwind;
  if (advection == "central") scheme.advection = Advection::central;
  if (wall_stress == "constant") scheme.wall_stress = WallStress::constant;
  if (formulation == "direct") scheme.formulation = Formulation::direct;
  if (precision == "single") scheme.precision = Precision::single_precision;
  if (const auto interval = arguments.integer("--stress-interval"))
    scheme.stress_interval = static_cast<int>(*interval);
  if (paper && !arguments.has("--stress-interval")) scheme.stress_interval = 1;

  const Value interval = scheme.stress_interval ? Value(Index{*scheme.stress_interval}) : Value(std::string("auto"));
  parameters.insert(parameters.end(), {{"formulation", formulation},
                                       {"advection", advection},
                                       {"wall_stress", wall_stress},
                                       {"stress_interval", interval},
                                       {"precision", precision},
                                       {"paper", paper}});
  return scheme;
}

std::optional<double> given_added_viscosity(const Arguments& arguments, const Fluid& material) {
  const bool has_solvent = material.solvent_viscosity > 0 || material.thinning;
  if (arguments.has("--paper") && !arguments.has("--added-viscosity") && has_solvent) return 0;
  return arguments.real("--added-viscosity");
}

void add_viscosity(const ExpectedFlow& flow, Plan& plan) {
  if (plan.settings.fluid.modes.empty()) return;
  const AddedViscosity added = choose_added_viscosity(plan.settings.fluid, flow);
  plan.settings.scheme.added_viscosity = added;
  plan.parameters.emplace_back("added_viscosity", added.viscosity * plan.units.viscosity());
}

Option surface_option() {
  return {"--surface",
          Option::Kind::word,
          "Bounce-back on curved solids (default interpolated; staircase under --paper)",
          {},
          {"interpolated", "staircase"}};
}

void read_surfaces(const Arguments& arguments, Plan& plan) {
  const std::string surface =
      arguments.text("--surface").value_or(arguments.has("--paper") ? "staircase" : "interpolated");
  plan.settings.scheme.surfaces = surface == "staircase" ? Surfaces::staircase : Surfaces::interpolated;
  plan.parameters.emplace_back("surface", surface);
}

}  // namespace viscolb::detail::study
