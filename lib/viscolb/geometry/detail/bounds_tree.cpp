#include <numeric>
#include <viscolb/geometry/detail/bounds_tree.hpp>

namespace viscolb::detail {
namespace {

/// Along an axis without ends, it is 0.
Vec3 finite_middle(const Bounds& bounds) {
  Vec3 middle = 0.5 * (bounds.lower + bounds.upper);
  for (double& coordinate : middle.values) coordinate = std::isfinite(coordinate) ? coordinate : 0;
  return middle;
}

}  // namespace

BoundsTree::BoundsTree(const std::vector<Bounds>& items) {
  std::vector<int> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  if (!items.empty()) build(items, order.begin(), order.end());
}

void BoundsTree::build(const std::vector<Bounds>& items, std::vector<int>::iterator begin,
                       std::vector<int>::iterator end) {
  Bounds all;
  Bounds middles;
  for (auto item = begin; item != end; ++item) {
    all |= items[*item];
    middles |= Bounds::of(finite_middle(items[*item]));
  }
  nodes_.push_back({all, 2 * static_cast<int>(end - begin) - 1, *begin});
  if (end - begin == 1) return;
  const Vec3 spread = middles.upper - middles.lower;
  const auto axis = static_cast<int>(std::max_element(spread.values, spread.values + 3) - spread.values);
  const auto half = begin + (end - begin) / 2;
  std::nth_element(begin, half, end,
                   [&](int a, int b) { return finite_middle(items[a])[axis] < finite_middle(items[b])[axis]; });
  build(items, begin, half);
  build(items, half, end);
}

}  // namespace viscolb::detail
