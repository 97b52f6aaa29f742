// How the domain is shared among the ranks: by cuts along the axes, into boxes whose edges differ by a cell at most.
#pragma once

#include <algorithm>
#include <optional>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/grid/domain.hpp>

namespace viscolb::detail {

class Partition {
 public:
  /// `wanted` holds the ranks along each axis, or 0 where that is left open. Throws InputError if nothing fits.
  explicit Partition(const Domain& domain, Communicator communicator = {}, const Cell& wanted = {});

  const Communicator& communicator() const { return communicator_; }
  const Domain& domain() const { return domain_; }
  bool is_split() const { return communicator_.size() > 1; }
  /// Along each axis.
  const Cell& parts() const { return parts_.upper; }

  Box box_of(int rank) const;
  Box own_box() const { return box_of(communicator_.rank()); }
  /// Of a cell within the domain.
  int rank_of(const Cell& cell) const;

  /// Of the cell that holds a point or its periodic image, or else of the nearest one.
  int rank_at(const Vec3& point) const;
  /// Those with a cell within `range` of the point along every axis, across periodic faces too. In rising order.
  std::vector<int> ranks_near(const Vec3& point, double range) const;

  /// Of the cells that the ranks name, the first in the order of Box::offset().
  std::optional<Cell> first_of(const std::optional<Cell>& mine) const;

  /// The values of a box in the order of Box::offset(), from each rank's for its own part of that box.
  template <class T>
  std::vector<T> gather_box(const Box& box, std::vector<T> mine, Index per_cell = 1) const {
    if (!is_split()) return mine;
    const std::vector<T> parts = gather(communicator_, std::move(mine));
    std::vector<T> whole(parts.size());
    const T* next = parts.data();
    for (int rank = 0; rank < communicator_.size(); ++rank) {
      for_each_cell(intersection(box, box_of(rank)), [&](const Cell& cell) {
        std::copy_n(next, per_cell, &whole[per_cell * box.offset(cell)]);
        next += per_cell;
      });
    }
    return whole;
  }

 private:
  int part_of(int axis, int coordinate) const;

  Domain domain_;
  Communicator communicator_;
  Box parts_;
};

}  // namespace viscolb::detail
