#include "output/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace viscolb::drivers {
namespace {

// A log that cannot be written is no reason to lose the run, so this does not throw as fmt::print does.
void print(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

std::string to_text(const Value& value, int digits) {
  if (const auto* real = std::get_if<double>(&value)) return fmt::format("{:.{}g}", *real, digits);
  if (const auto* list = std::get_if<std::vector<double>>(&value)) {
    return fmt::format("{:.{}g}", fmt::join(*list, ","), digits);
  }
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void print_header(const std::string& command, const Plan& plan, const Simulation& simulation) {
  const auto find = [&](const std::string& name) {
    const auto is_it = [&](const auto& entry) { return entry.first == name; };
    return std::find_if(plan.parameters.begin(), plan.parameters.end(), is_it);
  };
  const auto has = [&](const std::string& name) { return find(name) != plan.parameters.end(); };
  const auto get = [&](const std::string& name) { return to_text(find(name)->second, 4); };
  const Settings& settings = simulation.settings();
  const Cell& cells = settings.domain.cells;
  const bool planar = settings.domain.dimensions == 2;
  const bool elastic = !settings.fluid.modes.empty();

  print(fmt::format("viscolb {}: {}\n", version(), command));
  print(fmt::format("  grid     {} x {}{} cells, {}, {} precision, memory {:.1f} MB\n", cells[0], cells[1],
                    planar ? "" : fmt::format(" x {}", cells[2]), planar ? "D2Q9" : "D3Q19", get("precision"),
                    static_cast<double>(simulation.memory_bytes()) / 1e6));
  std::string liquid = get("model");
  for (const char* name : {"mobility", "extensibility", "epsilon", "viscosity"}) {
    if (has(name)) liquid += fmt::format(", {} {}", name, get(name));
  }
  if (elastic) {
    const bool several = has("mode_fractions");
    liquid +=
        fmt::format(", polymer fraction {}, relaxation time {}", get(several ? "mode_fractions" : "polymer_fraction"),
                    get(several ? "mode_relaxation_times" : "relaxation_time"));
  }
  print(fmt::format("  fluid    {}\n", liquid));
  print(fmt::format("  flow     Re {} ({}), Wi {}, De {}, Mach {}\n", get("re"),
                    settings.fluid.inertia ? "with inertia" : "creeping: the convective term is dropped", get("wi"),
                    get("de"), get("mach")));
  if (elastic) {
    print(fmt::format("  scheme   {} form, {} advection, {} wall stress, stress interval {}\n", get("formulation"),
                      get("advection"), get("wall_stress"), get("stress_interval")));
  }
  if (!settings.particles.empty()) {
    print(fmt::format("  bodies   {} of radius {}, density {}, {} surface\n", settings.particles.size(), get("radius"),
                      get("density"), get("surface")));
  }
  print(fmt::format("  backend  {}, SIMD {}, threads {}\n", backend(), simd_name(), thread_count()));
  for (const std::string& note : plan.notes) print_note(note);
}

void print_note(const std::string& note) { print(fmt::format("  note     {}\n", note)); }

void print_results(const Summary& summary) {
  print(fmt::format("{} after {} steps and {}, at {:.1f} MLUPS\n\n",
                    summary.converged ? "Converged" : "Stopped, not steady,", summary.steps,
                    duration_text(summary.seconds), summary.mlups));
  const auto print_row = [](const std::string& name, const std::string& value, const std::string& comparison) {
    print(fmt::format("  {:<28}{:>14}{}\n", name, value, comparison));
  };
  print_row("result", "value", fmt::format("{:>14}{:>12}  {}", "reference", "difference", "source"));
  for (const Result& result : summary.results) {
    std::string comparison;
    if (const auto& reference = result.reference) {
      const double value = std::get<double>(result.value);
      const std::string difference = reference->value == 0
                                         ? fmt::format("{:+.2g}", value)
                                         : fmt::format("{:+.3f} %", 100 * (value / reference->value - 1));
      comparison = fmt::format("{:>14.6g}{:>12}  {}", reference->value, difference, reference->source);
    }
    print_row(result.name, to_text(result.value, 6), comparison);
  }
}

Progress::Progress() : on_terminal_(isatty(STDOUT_FILENO) != 0) {}

Progress::~Progress() {
  if (on_terminal_ && has_drawn_) print("\r\033[K");
}

void Progress::update(Index step, double steps_left, double mlups) {
  const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
  if (elapsed < next_print_ || step == 0) return;
  // A log gets a line every few seconds at first, and one every ten minutes in a long run.
  next_print_ = elapsed + (on_terminal_ ? 0.1 : std::clamp(elapsed / 4, 2.0, 600.0));
  const auto done = static_cast<double>(step);
  const double fraction = done / (done + steps_left);
  const std::string status = fmt::format("{:3.0f} %  step {}  {:.1f} MLUPS  {} left", 100 * fraction, step, mlups,
                                         duration_text(elapsed * steps_left / done));
  if (on_terminal_) {
    constexpr int bar_width = 24;
    print(fmt::format("\r  [{:<{}}] {}\033[K", std::string(std::lround(fraction * bar_width), '#'), bar_width, status));
  } else {
    print(fmt::format("  {}\n", status));
  }
  has_drawn_ = true;
}

}  // namespace viscolb::drivers
