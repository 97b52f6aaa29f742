// Anderson's (1965) acceleration, in the form of Walker and Ni (2011). From the residuals f = G(x) − x of a fixed-point
// iteration it finds the weights γ that make f − Σ γ_j Δf_j least. The next state is then G(x) − Σ γ_j ΔG_j.
#pragma once

#include <viscolb/steady/detail/state_history.hpp>

namespace viscolb::detail {

class Anderson {
 public:
  explicit Anderson(int depth) : differences_(depth) {}

  struct Step {
    /// Where the newest difference goes.
    int slot;
    StateHistory::Weights weights;
  };

  /// The first one after a restart has no weights.
  Step next(const std::vector<double>& residual);

  void restart();
  Index bytes() const { return bytes_for(last_residual_.size(), differences_.size()); }
  static Index bytes_for(std::size_t residual_size, std::size_t depth) {
    return static_cast<Index>(residual_size * (sizeof(double) + depth * sizeof(float)));
  }

 private:
  StateHistory::Weights least_squares(const std::vector<double>& residual) const;

  std::vector<double> last_residual_;
  std::vector<std::vector<float>> differences_;
  Vector<StateHistory::Weights, max_history_depth> products_{};
  int next_slot_ = 0;
};

}  // namespace viscolb::detail
