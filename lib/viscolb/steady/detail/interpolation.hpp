// Interpolates fields from one grid to another over the same domain, on the host. The fluid's values are first
// continued into the solids, so that one stencil serves everywhere.
#pragma once

#include <viscolb/grid/detail/partition.hpp>

namespace viscolb::detail {

/// A field is the values of a rank's own cells, in the order of Box::offset(). All ranks call together.
class GridInterpolation {
 public:
  /// `convex` has no negative weights, so it keeps a conformation positive.
  enum Order { convex, cubic };

  /// `sample` is any field of the source, which is NaN in its solids.
  GridInterpolation(const Partition& source, const std::vector<double>& sample, const Partition& target);

  std::vector<double> operator()(const std::vector<double>& field, Order order) const;

 private:
  /// A solid cell's value along one direction, from the one or two cells there.
  struct Continuation {
    Index cell;
    Index near;
    Index far;
    double share;
  };

  std::vector<double> fetch(const std::vector<double>& field) const;
  void plan_continuations(const std::vector<double>& sample);
  std::vector<double> along_axis(const std::vector<double>& values, Box& box, int axis, Order order) const;

  const Partition& source_;
  Box target_;
  Vec3 ratios_{};
  /// The source's cells that this rank needs.
  Box reach_;
  /// By rank: the places in `reach_` that it fills, and the own cells that it asks for.
  ByRank<Index> places_;
  ByRank<Index> requests_;
  std::vector<Continuation> continuations_;
};

}  // namespace viscolb::detail
