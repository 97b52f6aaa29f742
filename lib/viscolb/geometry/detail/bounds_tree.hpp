// Finds those of many things that are near a place, in logarithmic time.
#pragma once

#include <vector>
#include <viscolb/geometry/detail/bounds.hpp>

namespace viscolb::detail {

class BoundsTree {
 public:
  BoundsTree() = default;
  explicit BoundsTree(const std::vector<Bounds>& items);

  /// Calls visit(number) for each item that meets `place`, in no useful order.
  template <class Visitor>
  void for_each_meeting(const Bounds& place, const Visitor& visit) const {
    for (std::size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      const bool meets = node.bounds.meets(place);
      if (meets && node.size == 1) visit(node.item);
      i += meets ? 1 : node.size;
    }
  }

 private:
  /// The nodes below one follow it.
  struct Node {
    Bounds bounds;
    /// With those below it.
    int size;
    int item;
  };

  void build(const std::vector<Bounds>& items, std::vector<int>::iterator begin, std::vector<int>::iterator end);

  std::vector<Node> nodes_;
};

}  // namespace viscolb::detail
