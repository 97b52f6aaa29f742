#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/study/detail/model_options.hpp>
#include <viscolb/study/detail/output/screen_text.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {
namespace {

std::string to_text(const Value& value, int digits) {
  if (const auto* real = std::get_if<double>(&value)) return fmt::format("{:.{}g}", *real, digits);
  if (const auto* list = std::get_if<std::vector<double>>(&value)) {
    return fmt::format("{:.{}g}", fmt::join(*list, ","), digits);
  }
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

/// Empty if there is no such parameter.
std::string parameter_text(const Plan& plan, const std::string& name) {
  const auto found = std::find_if(plan.parameters.begin(), plan.parameters.end(),
                                  [&](const auto& entry) { return entry.first == name; });
  return found == plan.parameters.end() ? "" : to_text(found->second, 4);
}

Description describe_built_in_flow(const Plan& plan) {
  const auto get = [&](const std::string& name) { return parameter_text(plan, name); };
  const Settings& settings = plan.settings;
  std::string liquid = get("model");
  std::vector<std::string> names = names_of(model_parameters());
  names.insert(names.end(), {"slip_parameter", "stress_diffusion", "viscosity"});
  for (const std::string& name : names) {
    if (!get(name).empty()) liquid += fmt::format(", {} {}", name, get(name));
  }
  if (!settings.fluid.modes.empty()) {
    const bool several = settings.fluid.modes.size() > 1;
    liquid +=
        fmt::format(", polymer fraction {}, relaxation time {}", get(several ? "mode_fractions" : "polymer_fraction"),
                    get(several ? "mode_relaxation_times" : "relaxation_time"));
  }
  Description lines{{"fluid", liquid},
                    {"flow", fmt::format("Re {} ({}), Wi {}, De {}, Mach {}", get("re"), inertia_text(settings.fluid),
                                         get("wi"), get("de"), get("mach"))}};
  if (!settings.particles.empty()) {
    lines.emplace_back("bodies", fmt::format("{} of radius {}, density {}, {} surface", settings.particles.size(),
                                             get("radius"), get("density"), get("surface")));
  }
  return lines;
}

std::string ending_of(const Summary& summary) {
  if (summary.interruption) return fmt::format("Stopped by {}, with a checkpoint,", *summary.interruption);
  if (summary.has_reached_goal) return "Reached its goal";
  if (summary.steady && !summary.steady->is_stable.value_or(true)) return "Converged, on an unstable state,";
  return summary.converged ? "Converged" : "Stopped, not steady,";
}

}  // namespace

std::string labelled(const std::string& label, const std::string& text) {
  return fmt::format("  {:<9}{}\n", label, text);
}

std::string header_text(const Plan& plan, const Summary& summary, double solid_fraction) {
  const auto get = [&](const std::string& name) { return parameter_text(plan, name); };
  const Cell& cells = plan.settings.domain.cells;
  const bool planar = plan.settings.domain.dimensions == 2;
  std::string header = fmt::format("viscolb {}: {}\n", version(), plan.title.empty() ? summary.command : plan.title);
  header += labelled("grid",
                     fmt::format("{} x {}{} cells, {}, {} precision, memory {:.1f} MB, solid fraction {:.4g}", cells[0],
                                 cells[1], planar ? "" : fmt::format(" x {}", cells[2]), planar ? "D2Q9" : "D3Q19",
                                 get("precision"), static_cast<double>(summary.memory_bytes) / 1e6, solid_fraction));
  for (const auto& [label, text] : plan.description.empty() ? describe_built_in_flow(plan) : plan.description)
    header += labelled(label, text);
  if (!plan.settings.fluid.modes.empty()) {
    header +=
        labelled("scheme", fmt::format("{} form, {} advection, {} wall stress, stress interval {}", get("formulation"),
                                       get("advection"), get("wall_stress"), get("stress_interval")));
  }
  const bool has_solids = !plan.settings.walls.empty() || has_particles(plan.settings);
  if (has_solids && fits_surfaces(plan.settings))
    header += labelled("surfaces", "fitted where they are curved, and smoothed along them where the tension is high");
  if (const AddedViscosity added = added_viscosity_of(plan.settings); added.viscosity > 0) {
    const Units& units = plan.units;
    header += labelled("added",
                       fmt::format("viscosity {:.3g}{} on the lattice for stability, {:.3g} % of the total. A stress "
                                   "takes it off again with a fading time of {:.1f} steps",
                                   added.viscosity * units.viscosity(), units.is_si ? " Pa s" : "",
                                   100 * added.viscosity / nominal_viscosity(plan), added.fading_time));
  }
  const bool is_split = summary.ranks != Cell{1, 1, 1};
  header += labelled("backend",
                     fmt::format("{}, SIMD {}, threads {}{}", backend(), simd_name(), thread_count(),
                                 is_split ? fmt::format(", ranks {}", fmt::join(summary.ranks.values, " x ")) : ""));
  for (const std::string& note : plan.notes) header += note_text(note);
  return header;
}

std::string note_text(const std::string& note) { return labelled("note", note); }

std::string results_text(const Summary& summary) {
  std::string text = fmt::format("{} after {} steps and {}, at {:.1f} MLUPS\n\n", ending_of(summary), summary.steps,
                                 duration_text(summary.seconds), summary.mlups);
  std::size_t width = 28;
  for (const Result& result : summary.results) width = std::max(width, result.name.size());
  const bool has_errors = std::any_of(summary.results.begin(), summary.results.end(),
                                      [](const Result& result) { return result.grid_error.has_value(); });
  const auto add_row = [&](const std::string& name, const std::string& value, const std::string& error,
                           const std::string& comparison) {
    const std::string row = fmt::format("  {:<{}}{:>14}{:>{}}{}", name, width, value, has_errors ? error : "",
                                        has_errors ? 12 : 0, comparison);
    text += row.substr(0, row.find_last_not_of(' ') + 1) + "\n";
  };
  add_row("result", "value", "grid error", fmt::format("{:>14}{:>12}  {}", "reference", "difference", "source"));
  for (const Result& result : summary.results) {
    std::string comparison;
    if (const auto& reference = result.reference) {
      const double value = std::get<double>(result.value);
      const std::string difference = reference->value == 0
                                         ? fmt::format("{:+.2g}", value)
                                         : fmt::format("{:+.3f} %", 100 * (value / reference->value - 1));
      comparison = fmt::format("{:>14.6g}{:>12}  {}", reference->value, difference, reference->source);
    }
    add_row(result.name, to_text(result.value, 6), result.grid_error ? to_text(*result.grid_error, 2) : "", comparison);
  }
  return text;
}

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace viscolb::detail::study
