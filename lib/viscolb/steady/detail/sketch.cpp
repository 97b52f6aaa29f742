#include <cmath>
#include <numeric>
#include <viscolb/steady/detail/sketch.hpp>

namespace viscolb::detail {

Sketch::Sketch(const Engine& engine) : engine_(engine) {
  constexpr Index cells_per_sample = 16;
  constexpr Index fewest = 1024;
  constexpr Index most = 8192;
  const Box all = engine.partition().domain().box();
  const Index fluid_cells = engine.totals().fluid_cells;
  const Index wanted = std::clamp(fluid_cells / cells_per_sample, fewest, most);
  const Index count = std::min(all.size(), wanted * all.size() / fluid_cells);
  std::vector<Cell> candidates;
  for (Index i = 0; i < count; ++i) {
    // One in each stretch of the cells, at a place that follows the golden ratio and so no row or column.
    constexpr double golden_ratio = 0.6180339887498949;
    const Index first = i * all.size() / count;
    const Index end = (i + 1) * all.size() / count;
    const auto length = static_cast<double>(end - first);
    candidates.push_back(
        all.cell(first + static_cast<Index>(length * std::fmod(static_cast<double>(i) * golden_ratio, 1.0))));
  }
  const std::vector<CellState> states = states_on_all_ranks(engine, candidates);
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (states[i].owner == fluid) cells_.push_back(candidates[i]);
  }
  weigh();
}

void Sketch::weigh() {
  const std::vector<CellState> states = states_on_all_ranks(engine_, cells_);
  const auto count = static_cast<double>(states.size());
  const auto root_of_sum = [&](const auto& size_of_cell) {
    double sum = 0;
    for (const CellState& state : states) sum += size_of_cell(state) * size_of_cell(state);
    return std::sqrt(sum);
  };
  const auto stress_in = [](const CellState& state) {
    return std::sqrt(dot(state.stress.components, state.stress.components));
  };
  const auto inverse = [](double size) { return size > 0 ? 1 / size : 0; };
  const double speed = root_of_sum([](const CellState& state) { return norm(state.velocity); });
  const double pressure = root_of_sum([](const CellState& state) { return state.pressure; });
  const double stress = root_of_sum(stress_in);
  per_velocity_ = inverse(speed);
  // A sound wave has as much energy in its pressure as in its velocity.
  per_pressure_ = inverse(std::max(speed / std::sqrt(3.0), pressure));
  per_stress_.clear();
  for (const CellState& state : states) per_stress_.push_back(inverse(stress + std::sqrt(count) * stress_in(state)));
}

std::vector<double> Sketch::read() const {
  const int dimensions = engine_.partition().domain().dimensions;
  const std::vector<CellState> states = states_on_all_ranks(engine_, cells_);
  std::vector<double> values;
  for (std::size_t n = 0; n < states.size(); ++n) {
    values.push_back(per_pressure_ * states[n].pressure);
    for (int i = 0; i < dimensions; ++i) {
      values.push_back(per_velocity_ * states[n].velocity[i]);
      for (int j = 0; j <= i; ++j) values.push_back(per_stress_[n] * states[n].stress(i, j));
    }
  }
  return values;
}

std::vector<double> difference(std::vector<double> a, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] -= b[i];
  return a;
}

double length_of(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

}  // namespace viscolb::detail
