#include <fmt/format.h>

#include <viscolb/simulation/detail/fluid_checks.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/fluid_reader.hpp>
#include <viscolb/study/detail/case/initial_fields.hpp>
#include <viscolb/study/detail/model_options.hpp>

namespace viscolb::detail::study {
namespace {

const Interval positive = Interval::closed(1e-30, 1e30);
const Interval not_negative = Interval::closed(0, 1e30);

PolymerMode read_mode(const Section& section) {
  Words keys{"model", "viscosity", "relaxation_time", "initial_stress", "slip_parameter", "stress_diffusion"};
  for (const ModelParameter& parameter : model_parameters()) keys.emplace_back(parameter.name);
  section.allow(keys);
  const ModelKind& model = *find_named(model_kinds(), section.word("model", names_of(model_kinds()), default_model));
  for (const ModelParameter& parameter : model_parameters()) {
    if (!takes(model, parameter)) section.forbid({parameter.name}, "belongs to the model " + models_with(parameter));
  }
  // A user's own fluid has no defaults.
  std::vector<double> values;
  values.reserve(model.parameters.size());
  for (const ModelParameter& parameter : model.parameters)
    values.push_back(section.number(parameter.name, parameter.range));
  const Units& units = section.units();
  const double viscosity = section.number("viscosity", positive);
  const double time = section.number("relaxation_time", positive);
  PolymerMode mode{viscosity / units.viscosity(), time, model_for(model, values, viscosity / time)};
  if (section.has("initial_stress")) mode.initial_stress = read_initial_stress(section, "initial_stress");
  mode.slip_parameter = section.number_if_given("slip_parameter", slip_range()).value_or(0);
  mode.stress_diffusion =
      section.number_if_given("stress_diffusion", not_negative).value_or(0) / (units.length * units.length);
  section.locating("", [&] { validate_mode(mode); });
  return mode;
}

Thinning read_thinning(const Section& section) {
  section.allow({"law", "zero_shear_viscosity", "time_constant", "index", "transition", "yield_stress", "consistency"});
  const Units& units = section.units();
  if (section.word("law", {"carreau-yasuda", "herschel-bulkley"}) == "carreau-yasuda") {
    section.forbid({"yield_stress", "consistency"}, "belongs to the law herschel-bulkley");
    const double at_rest = section.number("zero_shear_viscosity", positive) / units.viscosity();
    const double time = section.number("time_constant", positive);
    const double index = section.number("index", index_range(Thinning::Law::carreau_yasuda));
    return Thinning::carreau_yasuda(at_rest, time, index, section.number("transition", transition_range(), 2));
  }
  section.forbid({"time_constant", "transition"}, "belongs to the law carreau-yasuda");
  const double cap = section.number_if_given("zero_shear_viscosity", positive).value_or(HUGE_VAL) / units.viscosity();
  const double yield_stress = section.number("yield_stress", not_negative) / units.stress();
  const double consistency = section.number("consistency", not_negative) / units.viscosity();
  return Thinning::herschel_bulkley(cap, yield_stress, consistency,
                                    section.number("index", index_range(Thinning::Law::herschel_bulkley)));
}

std::string in_units(double value, const char* si_unit, const Units& units) {
  return fmt::format("{:.4g}{}{}", value, units.is_si ? " " : "", units.is_si ? si_unit : "");
}

std::string describe_thinning(const Thinning& law, const Units& units) {
  const std::string at_rest = in_units(law.zero_shear_viscosity * units.viscosity(), "Pa s", units);
  if (law.law == Thinning::Law::carreau_yasuda) {
    return fmt::format("carreau-yasuda from {} at rest, of time constant {} and index {:.4g}", at_rest,
                       in_units(law.time_constant, "s", units), law.index);
  }
  return fmt::format("herschel-bulkley of yield stress {}, consistency {} and index {:.4g}, capped at {}",
                     in_units(law.yield_stress * units.stress(), "Pa", units),
                     in_units(law.consistency * units.viscosity(), "Pa s^n", units), law.index, at_rest);
}

}  // namespace

void read_fluid(const Section& section, Settings& settings) {
  section.allow({"solvent_viscosity", "density", "inertia", "modes", "thinning"});
  Units& units = section.context().units;
  if (!units.is_si) section.forbid({"density"}, "belongs to units.system = \"si\": in lattice units it is 1");
  if (units.is_si) units.density = section.number("density", positive);
  Fluid& material = settings.fluid;
  const bool is_newtonian = section.tables("modes").empty() && !section.has("thinning");
  material.solvent_viscosity =
      section.number("solvent_viscosity", is_newtonian ? positive : not_negative) / units.viscosity();
  for (const Section& mode : section.tables("modes")) material.modes.push_back(read_mode(mode));
  if (!section.has("thinning")) return;
  material.thinning = read_thinning(section.table("thinning"));
  section.locating("thinning", [&] { validate_solvent(material); });
}

void cap_viscosity(Fluid& material, double shear_rate) {
  // What creeps through a plug is then under a thousandth of a channel's flow.
  constexpr double ratio = 500;
  if (!material.thinning || std::isfinite(material.thinning->zero_shear_viscosity)) return;
  double rate = shear_rate > 0 ? shear_rate : own_shear_rate(material) / 100;
  if (!(rate > 0)) rate = 1;
  material.thinning->zero_shear_viscosity = ratio * solvent_viscosity_at(material, rate);
}

std::string describe_fluid(const Fluid& material, const Units& units) {
  std::string text = "solvent viscosity " + in_units(material.solvent_viscosity * units.viscosity(), "Pa s", units);
  if (material.thinning) text += " at infinite shear, " + describe_thinning(*material.thinning, units);
  for (const PolymerMode& mode : material.modes) {
    text += fmt::format("; {} of viscosity {} and relaxation time {}", mode.model.name(),
                        in_units(mode.viscosity * units.viscosity(), "Pa s", units),
                        in_units(mode.relaxation_time, "s", units));
    if (mode.slip_parameter > 0) text += fmt::format(", slip parameter {:.4g}", mode.slip_parameter);
    if (mode.stress_diffusion > 0)
      text += ", stress diffusion " + in_units(mode.stress_diffusion * units.length * units.length, "m²/s", units);
  }
  return text;
}

}  // namespace viscolb::detail::study
