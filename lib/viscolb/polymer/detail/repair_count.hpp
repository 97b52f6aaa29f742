// Counts the cell updates that needed the floor under the conformation.
//
// Bulk kernels also floor the meaningless values in solid cells, and their results near solids are overwritten. So
// kernels only flag a cell, and the flags of fluid cells are counted once the update is whole.
#pragma once

#include <cstdint>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/exact_sum.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/loops.hpp>

namespace viscolb::detail {

struct CountRepairs {
  static constexpr Index flags_per_word = sizeof(std::uint64_t);

  Layout layout;
  const Owner* owners;
  std::uint64_t* words;
  std::uint64_t* count;

  KOKKOS_FUNCTION void operator()(Index word) const {
    if (words[word] == 0) return;
    const auto* const flags = reinterpret_cast<const std::uint8_t*>(words);
    for (Index cell = word * flags_per_word; cell < (word + 1) * flags_per_word; ++cell) {
      if (flags[cell] == 0 || cell < layout.start || cell >= layout.size || owners[cell] != fluid) continue;
      if (layout.owned.contains(layout.cell(cell))) FixedPoint::add(count, 1);
    }
    words[word] = 0;
  }
};

class RepairCount {
 public:
  explicit RepairCount(const Layout& layout)
      : layout_(layout),
        // A pack may reach beyond the last cell.
        words_(
            to_device("viscolb::polymer::repair_flags",
                      std::vector<std::uint64_t>((layout.size + layout.alignment) / CountRepairs::flags_per_word + 1))),
        count_(to_device("viscolb::polymer::repair_count", std::vector<std::uint64_t>(1))) {}

  /// A byte for each cell.
  std::uint8_t* flags() const { return reinterpret_cast<std::uint8_t*>(words_.data()); }

  void count_flags(const Owner* owners) const {
    constexpr Index words_per_item = 16;
    for_each_item("viscolb::polymer::count_repairs", size_of(words_), size_of(words_) / words_per_item,
                  CountRepairs{layout_, owners, words_.data(), count_.data()});
  }

  /// Of this rank.
  Index count() const { return static_cast<Index>(to_host(count_).front()); }
  void set(Index count) const { overwrite(count_, {static_cast<std::uint64_t>(count)}); }
  Index bytes() const { return bytes_of(words_); }

 private:
  Layout layout_;
  Array<std::uint64_t> words_;
  Array<std::uint64_t> count_;
};

}  // namespace viscolb::detail
