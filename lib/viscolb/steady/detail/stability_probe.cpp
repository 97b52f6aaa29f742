#include <cmath>
#include <random>
#include <viscolb/steady/detail/flow_archive.hpp>
#include <viscolb/steady/detail/stability_probe.hpp>

namespace viscolb::detail {
namespace {

constexpr std::size_t rounds_per_unit = 3;
constexpr std::size_t rounds_per_window = 2 * rounds_per_unit;
constexpr double slowest_growth = 0.2;

/// Of order 1, and without any symmetry: waves in all directions, from the domain's length down to eight cells.
std::vector<double> random_waves(const Domain& domain, const Box& cells) {
  constexpr int count = 24;
  constexpr double shortest = 8;
  // The standard's distributions differ between libraries, and its engines do not.
  std::minstd_rand engine(1);
  const auto uniform = [&] { return static_cast<double>(engine()) / std::minstd_rand::modulus; };
  std::vector<double> values(cells.size());
  for (int wave = 0; wave < count; ++wave) {
    const double fineness = std::pow(wave / (count - 1.0), 2);
    Vec3 wavenumber{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      const double most = 1.5 * std::pow(std::max(domain.cells[axis] / (1.5 * shortest), 1.0), fineness);
      wavenumber[axis] = 2 * pi * std::round(most * (2 * uniform() - 1)) / domain.cells[axis];
    }
    const double phase = 2 * pi * uniform();
    auto value = values.begin();
    for_each_cell(cells, [&](const Cell& cell) {
      *value++ += std::sqrt(2.0 / count) * std::sin(dot(wavenumber, domain.center(cell)) + phase);
    });
  }
  return values;
}

// A factor keeps the conformation positive. Creeping flow follows the stress, and is spared the sound of a kick.
void disturb(Engine& engine, const Settings& settings) {
  const double amplitude = settings.scheme.precision == Precision::single_precision ? 1e-2 : 1e-3;
  const std::vector<double> waves = random_waves(settings.domain, engine.layout().owned);
  change_fields(engine, [&](const std::string& name, std::vector<double>& values) {
    if (!is_stress(name) && !settings.fluid.inertia) return;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= 1 + amplitude * waves[i];
  });
}

}  // namespace

StabilityProbe::StabilityProbe(Engine& engine, const Settings& settings, double unit_of_time)
    : Rounds(engine),
      unit_of_time_(unit_of_time),
      round_steps_(2 * static_cast<Index>(std::ceil(unit_of_time / (2 * rounds_per_unit)))),
      sketch_(engine) {
  disturb(engine, settings);
  at_start_ = sketch_.read();
  begin_round(round_steps_);
}

double StabilityProbe::envelope(std::size_t rounds_back) const {
  const auto end = rates_.end() - static_cast<std::ptrdiff_t>(rounds_back);
  return length_of({end - rounds_per_window, end});
}

void StabilityProbe::end_round(Index steps) {
  const double duration = static_cast<double>(steps) / unit_of_time_;
  const std::vector<double> now = sketch_.read();
  rates_.push_back(length_of(difference(now, at_start_)) / duration);
  if (!std::isfinite(rates_.back())) engine_.check_health();
  times_.push_back(duration + (times_.empty() ? 0 : times_.back()));
  at_start_ = now;
  begin_round(round_steps_);
  if (rates_.size() < rounds_per_window) return;
  const double size = envelope(0);
  if (rates_.size() == rounds_per_window) first_ = size;
  least_ = std::min(least_, size);
  if (rates_.size() < 2 * rounds_per_window) return;

  const double time = times_.back();
  const double earlier = envelope(rounds_per_window);
  const double span = time - times_[times_.size() - 1 - rounds_per_window];
  const double growth = size > 0 && earlier > 0 ? std::log(size / earlier) / span : 0;
  // A stable flow can amplify a disturbance for a while, before it decays or is swept out.
  constexpr double transient = 8;
  constexpr double longest = 40;
  constexpr double clear_rise = 10;
  if (time >= transient && growth > 0 && size > clear_rise * least_) verdict_ = {false, growth};
  // Even if all that is left were the growing mode, it would have had this small a share at the start.
  constexpr double negligible_share = 0.01;
  if (growth <= 0 && size <= first_ && size * std::exp(-slowest_growth * time) <= negligible_share * first_)
    verdict_ = {true, growth};
  if (!verdict_ && time >= longest) verdict_ = {size <= 2 * least_, growth};
}

}  // namespace viscolb::detail
