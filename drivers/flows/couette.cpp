// Shear between a resting and a sliding wall: steady, started at once, or oscillating.
#include <fmt/format.h>

#include <algorithm>
#include <complex>
#include <limits>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>

#include "flows/channel.hpp"

namespace viscolb::drivers {
namespace {

using detail::pi;
using detail::require;

constexpr FluidDefaults couette_defaults{1, 0.4};
constexpr double paper_wall_speed = 1e-3;
constexpr double default_relaxation_time = 5000;
constexpr double default_strain = 0.01;

/// Over the gap, whose mean shear rate is the wall's speed over the width, however the fluid lags.
struct GapStress {
  double n1_min = std::numeric_limits<double>::infinity();
  double n1_max = -n1_min;
  double n1 = 0;
  double shear = 0;
  double speed = 0;

  explicit GapStress(const Simulation& simulation) {
    const auto cells = static_cast<double>(simulation.settings().domain.box().size());
    for (const CellState& cell : simulation.local_fields().cells) {
      const double difference = cell.stress(0, 0) - cell.stress(1, 1);
      n1_min = std::min(n1_min, difference);
      n1_max = std::max(n1_max, difference);
      n1 += difference / cells;
      shear += cell.stress(0, 1) / cells;
      speed += cell.velocity[0] / cells;
    }
    const Communicator& ranks = simulation.communicator();
    n1_min = -detail::max_over_ranks(ranks, -n1_min);
    n1_max = detail::max_over_ranks(ranks, n1_max);
    for (double* mean : {&n1, &shear, &speed}) *mean = detail::sum_over_ranks(ranks, *mean);
  }
};

Plan shear_cell(const Arguments& arguments, const Material& material, double speed, const std::string& kind) {
  const int size = read_channel_width(arguments);
  const double width = size;
  Plan plan = start_plan(arguments, material, {width, speed, material.relaxation_time * speed / width});
  plan.settings.domain = channel_domain(size);
  plan.settings.walls = {{"top", Shape::half_space({0, width, 0}, {0, 1, 0}), [=](const Vec3&) {
                            return Vec3{speed, 0, 0};
                          }}};
  plan.parameters.insert(plan.parameters.end(), {{"size", Index{size}}, {"wall_speed", speed}, {"shear", kind}});
  plan.settling_time = channel_decay_time(material, width);
  return plan;
}

class SteadyCouette final : public Flow {
 public:
  SteadyCouette(const Arguments& arguments, const std::string& kind) : starts_up_(kind == "start-up") {
    Material material = read_material(arguments, couette_defaults);
    const double width = read_channel_width(arguments);
    Drive drive{"--wall-speed", arguments.real("--wall-speed"), width, paper_wall_speed, {}, default_relaxation_time};
    drive.peak_rate = 1;
    require(!starts_up_ || !arguments.has("--steady"), "--steady does not go with --shear start-up");
    material.is_transient = starts_up_;
    const double speed = resolve_drive(arguments, drive, material);
    const double rate = speed / width;
    plan_ = shear_cell(arguments, material, speed, kind);
    for (const PolymerMode& mode : plan_.settings.fluid.modes)
      steady_ = steady_ + detail::HomogeneousFlow(mode).shear_stress(rate);
    if (!starts_up_) return;

    // As in a rheometer, the shear is uniform from the first step.
    require(material.is_elastic(), "--shear start-up needs a polymer");
    plan_.settings.initial_velocity = [=](const Vec3& p) { return Vec3{rate * p[1], 0, 0}; };
    constexpr double samples = 40;
    plan_.sample_interval = std::llround(std::max(1.0, std::min(material.relaxation_time, 4 / rate) / samples));
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const GapStress gap(simulation);
    const double n1 = steady_(0, 0) - steady_(1, 1);
    return {{"n1_min", gap.n1_min, n1},
            {"n1_max", gap.n1_max, n1},
            {"polymer_shear_stress", gap.shear, steady_(0, 1)},
            {"u_mean", gap.speed, plan_.scales.speed / 2},
            {"stress_time", simulation.stress_time()}};
  }

  Report report(const Simulation& simulation, const std::vector<Sample>& history) const override {
    Report report{{}, {channel_profile(simulation)}};
    // Each measurement's scale is its exact value.
    for (const Measurement& last : history.back().measurements) {
      if (last.name == "stress_time") continue;
      report.results.push_back({last.name, last.value, Reference{last.scale, "exact, steady"}});
    }
    if (!starts_up_) return report;
    const Sample& peak = *std::max_element(history.begin(), history.end(), [](const Sample& a, const Sample& b) {
      return a["polymer_shear_stress"] < b["polymer_shear_stress"];
    });
    report.results.push_back({"overshoot", peak["polymer_shear_stress"] / steady_(0, 1)});
    report.results.push_back({"overshoot_strain", peak["stress_time"] * plan_.scales.speed / plan_.scales.length});
    return report;
  }

 private:
  bool starts_up_;
  Tensor3 steady_{};
};

class OscillatingCouette final : public Flow {
 public:
  OscillatingCouette(const Arguments& arguments, const std::string& kind) {
    Material material = read_material(arguments, couette_defaults);
    material.relaxation_time = longest_relaxation_time(arguments).value_or(default_relaxation_time);
    require(material.is_elastic(), "--shear oscillatory needs a polymer");
    require(!arguments.has("--steady"), "--steady does not go with --shear oscillatory");
    material.is_transient = true;
    frequency_ = arguments.real("--frequency").value_or(std::min(1 / material.relaxation_time, highest_frequency));
    const double width = read_channel_width(arguments);
    rate_ = read_shear_rate(arguments, material, width);
    const double period = 2 * pi / frequency_;

    plan_ = shear_cell(arguments, material, rate_ * width, kind);
    plan_.settings.walls.front().modulation = oscillation(period);
    plan_.parameters.insert(plan_.parameters.end(), {{"frequency", frequency_}, {"strain", rate_ / frequency_}});
    constexpr double samples_per_period = 32;
    constexpr double updates_per_period = 100;
    plan_.sample_interval = std::llround(period / samples_per_period);
    int& longest = plan_.settings.scheme.longest_stress_interval;
    longest = static_cast<int>(std::min<double>(period / updates_per_period, longest));
    plan_.settling_time = std::max(plan_.settling_time, period / 2);
    plan_.earliest_stop = 2 * period;
    plan_.tolerance = 1e-4;

    linear_ = {0, frequency_ * material.solvent_viscosity()};
    for (const PolymerMode& mode : plan_.settings.fluid.modes) {
      linear_ +=
          std::complex<double>(0, frequency_ * mode.viscosity) / std::complex(1.0, frequency_ * mode.relaxation_time);
    }
  }

  std::vector<Measurement> measure(const Simulation& simulation, const std::vector<Sample>& history) const override {
    const GapStress gap(simulation);
    const std::complex<double> modulus = modulus_from(history, simulation.stress_time());
    return {{"g_prime", modulus.real(), linear_.real()},
            {"g_double_prime", modulus.imag(), linear_.imag()},
            {"polymer_shear_stress", gap.shear},
            {"n1", gap.n1},
            {"shear_rate", rate_ * std::sin(frequency_ * simulation.stress_time())},
            {"stress_time", simulation.stress_time()}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const char* const source = "Maxwell modes and solvent, small strain";
    return {{{"g_prime", history.back()["g_prime"], Reference{linear_.real(), source}},
             {"g_double_prime", history.back()["g_double_prime"], Reference{linear_.imag(), source}}}};
  }

  /// A period has at least 200 steps.
  static constexpr double highest_frequency = 0.03;

 private:
  double read_shear_rate(const Arguments& arguments, const Material& material, double width) const {
    arguments.forbid_together("--strain", "--wi");
    arguments.forbid_together("--strain", "--wall-speed");
    arguments.forbid_together("--wi", "--wall-speed");
    double rate = arguments.real("--strain").value_or(default_strain) * frequency_;
    if (const auto wi = arguments.real("--wi")) rate = *wi / material.relaxation_time;
    if (const auto speed = arguments.real("--wall-speed")) rate = *speed / width;
    require(rate > 0 && rate * width < sound_speed,
            "the wall would move {:.3g} cells a step: change --strain, --wi or --frequency", rate * width);
    return rate;
  }

  /// The first harmonic over the last two periods, by least squares. The raised cosine shuts out the higher ones.
  std::complex<double> modulus_from(const std::vector<Sample>& history, double now) const {
    std::complex<double> projection;
    std::complex<double> imbalance;
    double weights = 0;
    for (auto sample = history.rbegin(); sample != history.rend(); ++sample) {
      const double time = (*sample)["stress_time"];
      if (frequency_ * (now - time) > 4 * pi) break;
      const double weight = 1 - std::cos(frequency_ * (now - time) / 2);
      const std::complex<double> phase = std::polar(1.0, -frequency_ * time);
      projection += weight * (*sample)["polymer_shear_stress"] * phase;
      imbalance += weight * phase * phase;
      weights += weight;
    }
    const double determinant = weights * weights - std::norm(imbalance);
    if (determinant <= weights * weights / 2) return {};
    const std::complex<double> stress = 2.0 * (weights * projection - imbalance * std::conj(projection)) / determinant;
    // The strain is −(rate/ω) cos ωt.
    return -stress * frequency_ / rate_ + std::complex(0.0, frequency_ * plan_.settings.fluid.solvent_viscosity);
  }

  double frequency_ = 0;
  double rate_ = 0;
  std::complex<double> linear_;
};

std::unique_ptr<Flow> make_couette(const Arguments& arguments, Surroundings& /*surroundings*/) {
  const bool implied = arguments.has("--frequency") || arguments.has("--strain");
  const std::string kind = arguments.text("--shear").value_or(implied ? "oscillatory" : "steady");
  if (kind == "oscillatory") return std::make_unique<OscillatingCouette>(arguments, kind);
  require(!implied, "--frequency and --strain belong to --shear oscillatory, not to {}", kind);
  return std::make_unique<SteadyCouette>(arguments, kind);
}

}  // namespace

Command couette_command() {
  using Kind = Option::Kind;
  return {"couette", "Steady, start-up or oscillatory shear between two walls",
          "viscolb couette --polymer-fraction 0.8 --relaxation-time 20000 --output out",
          fluid_options(
              couette_defaults, " (default 5000)", "λ u₀/L",
              {channel_width_option(),
               {"--wall-speed", Kind::real, "Speed u₀ of the top wall (default 0.001)", Interval::open(0, sound_speed)},
               {"--shear",
                Kind::word,
                "Its course in time (default steady; oscillatory with one of the next two)",
                {},
                {"steady", "start-up", "oscillatory"}},
               {"--frequency", Kind::real, "Angular frequency ω, per step (default 1/λ)",
                Interval::closed(1e-12, OscillatingCouette::highest_frequency)},
               {"--strain", Kind::real, fmt::format("Amplitude of the strain (default {})", default_strain),
                Interval::above(0)}}),
          make_couette};
}

}  // namespace viscolb::drivers
