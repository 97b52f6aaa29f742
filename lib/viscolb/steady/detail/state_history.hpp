// The last state of a flow, and how it differed from those before. The differences are kept in single precision, whose
// error shrinks with them.
#pragma once

#include <viscolb/steady/detail/flow_archive.hpp>

namespace viscolb::detail {

constexpr int max_history_depth = 12;

class StateHistory {
 public:
  /// One for each slot.
  using Weights = Vector<double, max_history_depth>;

  /// With as many slots as fit into so many bytes. All ranks get the same number.
  StateHistory(Engine& engine, double bytes);
  ~StateHistory();
  StateHistory(const StateHistory&) = delete;
  StateHistory& operator=(const StateHistory&) = delete;

  int depth() const { return depth_; }
  Index bytes() const;

  /// Makes the present state the last, and puts its difference from the one before into a slot. The flow then goes on
  /// from the last state, less the weighted sum of the slots.
  void push(int slot, const Weights& weights);
  /// Puts the last state back.
  void restore();

 private:
  class Combination;

  struct OfField;
  struct OfList {
    std::vector<double> last;
    std::vector<float> differences;
  };

  Engine& engine_;
  int depth_ = 0;
  std::vector<OfField> fields_;
  std::vector<OfList> lists_;
};

}  // namespace viscolb::detail
