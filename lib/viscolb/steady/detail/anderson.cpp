#include <numeric>
#include <viscolb/core/detail/dense.hpp>
#include <viscolb/steady/detail/anderson.hpp>
#include <viscolb/steady/detail/sketch.hpp>

namespace viscolb::detail {
namespace {

/// 0 for an empty slot.
template <class T>
double product(const std::vector<float>& slot, const std::vector<T>& other) {
  return std::transform_reduce(slot.begin(), slot.end(), other.begin(), 0.0, std::plus<>(), std::multiplies<double>());
}

}  // namespace

Anderson::Step Anderson::next(const std::vector<double>& residual) {
  const int slot = next_slot_;
  const int depth = static_cast<int>(differences_.size());
  if (!last_residual_.empty()) {
    const std::vector<double> change = difference(residual, last_residual_);
    differences_[slot].assign(change.begin(), change.end());
    for (int i = 0; i < depth; ++i)
      products_[i][slot] = products_[slot][i] = product(differences_[i], differences_[slot]);
    next_slot_ = (slot + 1) % depth;
  }
  last_residual_ = residual;
  return {slot, least_squares(residual)};
}

// By the normal equations, with a Tikhonov term for differences that are all but parallel.
StateHistory::Weights Anderson::least_squares(const std::vector<double>& residual) const {
  constexpr int size = max_history_depth;
  constexpr double regularisation = 1e-8;
  Vector<Vector<double, size + 1>, size> rows{};
  for (int i = 0; i < size; ++i) {
    const bool is_used = products_[i][i] > 0;
    for (int j = 0; j < size; ++j) rows[i][j] = products_[i][j];
    rows[i][i] = is_used ? (1 + regularisation) * products_[i][i] : 1;
    if (is_used) rows[i][size] = product(differences_[i], residual);
  }
  solve_in_place(rows);
  StateHistory::Weights weights{};
  for (int i = 0; i < size; ++i) weights[i] = rows[i][size];
  return is_finite(weights) ? weights : StateHistory::Weights{};
}

void Anderson::restart() { *this = Anderson(static_cast<int>(differences_.size())); }

}  // namespace viscolb::detail
