// Sets of numbers that can be merged.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace viscolb::detail {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  void merge(int a, int b) {
    const int first = smallest(a);
    const int second = smallest(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }

  bool are_joined(int a, int b) { return smallest(a) == smallest(b); }

  /// Numbers the sets in the order of their smallest members, and returns the number of each member's set.
  std::vector<int> numbered() {
    std::vector<int> numbers(parents_.size());
    int count = 0;
    for (int i = 0; i < static_cast<int>(numbers.size()); ++i)
      numbers[i] = smallest(i) == i ? count++ : numbers[smallest(i)];
    return numbers;
  }

 private:
  int smallest(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  std::vector<int> parents_;
};

}  // namespace viscolb::detail
