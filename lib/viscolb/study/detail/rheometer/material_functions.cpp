#include <fmt/format.h>

#include <algorithm>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/output/screen_text.hpp>
#include <viscolb/study/detail/rheometer/material_functions.hpp>

namespace viscolb::detail::study {
namespace {

constexpr int points_per_decade = 10;

/// Whole powers of ten, in the user's units.
struct Decades {
  int first;
  int last;

  std::vector<double> points(int per_decade = points_per_decade) const {
    std::vector<double> values;
    for (int i = first * per_decade; i <= last * per_decade; ++i)
      values.push_back(std::pow(10, static_cast<double>(i) / per_decade));
    return values;
  }
};

Decades decades_around(double lowest, double highest) {
  constexpr double round_off = 1e-9;
  return {static_cast<int>(std::floor(std::log10(lowest) + round_off)),
          static_cast<int>(std::ceil(std::log10(highest) - round_off))};
}

/// The fluid, in the user's units.
class Rheometer {
 public:
  explicit Rheometer(const CaseFluid& sample)
      : sample_(sample),
        units_(sample.units),

        shears_(flows(Deformation::shear)) {}

  /// Two decades beyond the fluid's own rates, and one beyond the case's.
  Decades rates() const {
    std::vector<double> own;
    for (const PolymerMode& mode : sample_.fluid.modes) own.push_back(1 / mode.relaxation_time);
    if (own_shear_rate(sample_.fluid) > 0) own.push_back(own_shear_rate(sample_.fluid));
    if (own.empty()) own.push_back(sample_.shear_rate > 0 ? sample_.shear_rate : units_.time);
    constexpr double widest = 1e4;
    const double slowest = *std::min_element(own.begin(), own.end());
    double lowest = slowest / 100;
    double highest =
        (sample_.fluid.thinning ? 1e4 : 100) * std::min(*std::max_element(own.begin(), own.end()), widest * slowest);
    if (sample_.shear_rate > 0) {
      lowest = std::min(lowest, sample_.shear_rate / 10);
      highest = std::max(highest, 100 * sample_.shear_rate);
    }
    return decades_around(lowest * units_.rate(), highest * units_.rate());
  }

  /// With the solvent's. It is empty if a mode has no steady state.
  std::optional<Tensor3> shear_stress(double rate) {
    std::optional<Tensor3> stress = steady_stress(shears_, rate);
    if (stress) (*stress)(0, 1) += solvent_viscosity(rate) * rate;
    return stress;
  }

  Study::Table steady_shear(std::vector<std::string>& warnings) {
    Study::Table table{{"shear_rate", "shear_stress", "viscosity", "n1", "n2"}, {}};
    for (const double rate : rates().points()) {
      const std::optional<Tensor3> found = shear_stress(rate);
      if (!found) {
        warnings.push_back(fmt::format("no steady shear flow was found from a shear rate of {}", rate_text(rate)));
        break;
      }
      const Tensor3& stress = *found;
      constexpr double round_off = 1e-13;
      const double n1 = stress(0, 0) - stress(1, 1);
      const double n2 = stress(1, 1) - stress(2, 2);
      table.rows.push_back(
          {rate, stress(0, 1), stress(0, 1) / rate, n1, std::abs(n2) > round_off * std::abs(n1) ? n2 : 0});
    }
    return table;
  }

  void warn_of_falling_stress(std::vector<std::string>& warnings) {
    constexpr double round_off = 1e-7;
    const std::vector<double> points = rates().points(10 * points_per_decade);
    std::vector<double> stresses;
    for (std::size_t i = 0; i < points.size() && i == stresses.size(); ++i) {
      if (const auto stress = shear_stress(points[i])) stresses.push_back((*stress)(0, 1));
    }
    const auto falls_after = [&](std::size_t i) {
      return i + 1 < stresses.size() && stresses[i + 1] < (1 - round_off) * stresses[i];
    };
    for (std::size_t i = 0; i < stresses.size(); ++i) {
      if (!falls_after(i)) continue;
      const double start = points[i];
      while (falls_after(i)) ++i;
      warnings.push_back(fmt::format(
          "the flow curve falls from a shear rate of {} {}. Uniform shear is unstable there, and the fluid forms bands",
          rate_text(start), i + 1 < stresses.size() ? "to " + rate_text(points[i]) : "on"));
    }
  }

  Study::Table extension(std::vector<std::string>& warnings) const {
    Study::Table table{{"extension_rate", "uniaxial_viscosity", "planar_viscosity"}, {}};
    std::vector<HomogeneousFlow> uniaxial = flows(Deformation::uniaxial_extension);
    std::vector<HomogeneousFlow> planar = flows(Deformation::planar_extension);
    const auto row_at = [&](double rate) -> std::optional<std::vector<double>> {
      const auto one = steady_stress(uniaxial, rate);
      const auto other = steady_stress(planar, rate);
      if (!one || !other) return {};
      return {{rate, ((*one)(0, 0) - (*one)(1, 1)) / rate + 3 * solvent_viscosity(std::sqrt(3) * rate),
               ((*other)(0, 0) - (*other)(1, 1)) / rate + 4 * solvent_viscosity(2 * rate)}};
    };
    for (const double rate : rates().points()) {
      if (const auto row = row_at(rate)) {
        table.rows.push_back(*row);
        continue;
      }
      double bounded = table.rows.empty() ? 0 : table.rows.back().front();
      double step = rate - bounded;
      for (int halving = 0; halving < 10; ++halving) {
        if (row_at(bounded + (step /= 2))) bounded += step;
      }
      warnings.push_back(
          fmt::format("the stress is unbounded in extension from a rate of {}. At a stagnation point that stretches "
                      "faster, no grid resolves it",
                      rate_text(bounded + step)));
      break;
    }
    return table;
  }

  /// At Weissenberg numbers of about 0.1, 1 and 10, and at the case's own rate.
  Study::Table start_up() const {
    Study::Table table{{"shear_rate", "time", "shear_stress", "viscosity", "n1"}, {}};
    const double longest = longest_relaxation_time(sample_.fluid) * units_.time;
    if (longest == 0) return table;
    const double middle = std::pow(10, std::round(-std::log10(longest)));
    std::vector<double> shear_rates{middle / 10, middle, 10 * middle};
    const double own = sample_.shear_rate * units_.rate();
    const auto is_near_own = [&](double rate) { return own < 2 * rate && rate < 2 * own; };
    constexpr double max_weissenberg = 1000;
    if (own > 0 && own * longest < max_weissenberg && std::none_of(shear_rates.begin(), shear_rates.end(), is_near_own))
      shear_rates.insert(std::lower_bound(shear_rates.begin(), shear_rates.end(), own), own);
    const std::vector<double> times = decades_around(longest / 1000, 10 * longest).points(2 * points_per_decade);
    std::vector<double> own_times(times.size());
    std::transform(times.begin(), times.end(), own_times.begin(), [&](double time) { return time / units_.time; });
    for (const double rate : shear_rates) {
      std::vector<Tensor3> stresses(times.size());
      for (const HomogeneousFlow& mode : shears_) {
        const std::vector<Tensor3> of_mode = mode.start_up(rate * units_.time, own_times);
        for (std::size_t i = 0; i < times.size(); ++i) stresses[i] = stresses[i] + units_.stress() * of_mode[i];
      }
      for (std::size_t i = 0; i < times.size(); ++i) {
        const double shear = stresses[i](0, 1) + solvent_viscosity(rate) * rate;
        table.rows.push_back({rate, times[i], shear, shear / rate, stresses[i](0, 0) - stresses[i](1, 1)});
      }
    }
    return table;
  }

  Study::Table oscillation() const {
    Study::Table table{{"frequency", "g_prime", "g_double_prime"}, {}};
    for (const double frequency : rates().points()) {
      std::complex<double> modulus(0, frequency * solvent_viscosity(0));
      for (const HomogeneousFlow& mode : shears_) modulus += units_.stress() * mode.modulus(frequency * units_.time);
      table.rows.push_back({frequency, modulus.real(), modulus.imag()});
    }
    return table;
  }

  /// From the speed over the length to the rate at the wall of a slit, by Weissenberg and Rabinowitsch.
  std::optional<std::array<double, 2>> rates_of_case() {
    if (sample_.shear_rate == 0) return {};
    const double apparent = 6 * sample_.shear_rate * units_.rate();
    const auto lower = shear_stress(apparent);
    const auto upper = shear_stress(2 * apparent);
    const double index = lower && upper ? std::max(std::log2((*upper)(0, 1) / (*lower)(0, 1)), 0.1) : 1;
    return {{apparent / 6, apparent * (2 * index + 1) / (3 * index)}};
  }

 private:
  std::vector<HomogeneousFlow> flows(Deformation deformation) const {
    std::vector<HomogeneousFlow> modes;
    modes.reserve(sample_.fluid.modes.size());
    for (const PolymerMode& mode : sample_.fluid.modes) modes.emplace_back(mode, deformation);
    return modes;
  }

  std::optional<Tensor3> steady_stress(std::vector<HomogeneousFlow>& modes, double rate) const {
    Tensor3 sum{};
    for (HomogeneousFlow& mode : modes) {
      const std::optional<Tensor3> stress = mode.steady_stress(rate * units_.time);
      if (!stress) return {};
      sum = sum + units_.stress() * *stress;
    }
    return sum;
  }

  double solvent_viscosity(double rate) const {
    return units_.viscosity() * solvent_viscosity_at(sample_.fluid, rate * units_.time);
  }
  std::string rate_text(double rate) const { return fmt::format("{:.3g}{}", rate, units_.is_si ? " 1/s" : " a step"); }

  const CaseFluid& sample_;
  const Units& units_;

  std::vector<HomogeneousFlow> shears_;
};

}  // namespace

MaterialFunctions measure_material(const CaseFluid& sample) {
  Rheometer rheometer(sample);
  MaterialFunctions functions;
  functions.steady_shear = rheometer.steady_shear(functions.warnings);
  rheometer.warn_of_falling_stress(functions.warnings);
  functions.extension = rheometer.extension(functions.warnings);
  functions.start_up = rheometer.start_up();
  functions.oscillation = rheometer.oscillation();
  functions.case_shear_rates = rheometer.rates_of_case();
  return functions;
}

std::string material_report(const CaseFluid& sample, const MaterialFunctions& functions) {
  const bool is_si = sample.units.is_si;
  std::string text = fmt::format("viscolb {}: {}\n", version(), sample.title) + labelled("fluid", sample.description);
  const auto& rates = functions.case_shear_rates;
  if (rates) {
    text += labelled("case", fmt::format("shear rates of about {:.3g} to {:.3g}{}", (*rates)[0], (*rates)[1],
                                         is_si ? " 1/s" : " a step"));
  }
  for (const std::string& warning : functions.warnings) text += labelled("warning", warning);
  const auto add_row = [&](const auto&... cells) {
    text += fmt::format("{:>11}{:>12}{:>12}{:>12}{:>13}{:>12}{:>12}{}\n", cells...);
  };
  text += "\n";
  add_row("rate", "viscosity", "N1", "N2", "extensional", "G'", "G''", "");
  if (is_si) add_row("1/s", "Pa s", "Pa", "Pa", "Pa s", "Pa", "Pa", "");
  const auto entry = [](const Study::Table& table, std::size_t row, int column) {
    return row < table.rows.size() ? fmt::format("{:.4g}", table.rows[row][column]) : std::string("-");
  };
  const Study::Table& shear = functions.steady_shear;
  const Study::Table& moduli = functions.oscillation;
  for (std::size_t row = 0; row < moduli.rows.size(); row += points_per_decade / 2) {
    const double rate = moduli.rows[row][0];
    add_row(entry(moduli, row, 0), entry(shear, row, 2), entry(shear, row, 3), entry(shear, row, 4),
            entry(functions.extension, row, 1), entry(moduli, row, 1), entry(moduli, row, 2),
            rates && (*rates)[0] <= rate && rate <= (*rates)[1] ? "  < in this case" : "");
  }
  return text;
}

}  // namespace viscolb::detail::study
