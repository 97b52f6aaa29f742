// A feedback controller, which adjusts a uniform force so that the flow rate along a periodic axis follows its target.
#pragma once

#include <utility>
#include <viscolb/geometry/detail/rim.hpp>
#include <viscolb/grid/detail/exact_sum.hpp>
#include <viscolb/simulation/detail/state_reader.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// Adds up one component of the velocity, that of the particles' cells included.
template <class Real, int D>
struct SumSpeeds {
  WorkItems items;
  StateReader<Real, D> read;
  int axis;
  FixedPoint fixed;
  std::uint64_t* total;

  KOKKOS_FUNCTION void operator()(Index row) const {
    std::uint64_t sum = 0;
    items.for_each_cell_of_row(row, [&](Index cell) {
      const Owner owner = read.owners[cell];
      if (owner == fluid) sum += fixed.count(read.moments_at(cell).velocity[axis]);
      if (owner < fluid) sum += fixed.count(read.particles.body_of(ball_of(owner)).velocity[axis]);
    });
    FixedPoint::add(total, sum);
  }
};

class FlowControl {
 public:
  FlowControl(const HeldFlowRate& target, const CellMap& map)
      : target_(target),
        length_(map.layout().domain.cells[target.axis]),
        area_(static_cast<double>(map.fluid_cells()) / length_),
        fixed_(FixedPoint::up_to(static_cast<double>(map.layout().domain.box().size()))),
        total_(to_device("viscolb::simulation::flow_rate", std::vector<std::uint64_t>(1))),
        slivers_(sliding_slivers(map, target.axis)),
        has_slivers_(on_any_rank(map.communicator(), !slivers_.empty())) {}

  Vec3 force() const {
    Vec3 result{};
    result[target_.axis] = force_;
    return result;
  }

  static bool is_due(Index step) { return step % interval == 0; }

  template <class Real, int D>
  double measure(Index step, const CellSet& cells, const StateReader<Real, D>& read, const Communicator& communicator) {
    std::uint64_t sum = 0;
    const auto add_slivers = [&] {
      for (const Signal& flux : slivers_) sum += fixed_.count(flux(static_cast<double>(step)));
    };
    // A user's function may fail on one rank alone.
    if (has_slivers_) together(communicator, add_slivers);

    for_each_item("viscolb::simulation::flow_rate", size_of(cells.rows), cells.cells,
                  SumSpeeds<Real, D>{WorkItems(cells), read, target_.axis, fixed_, total_.data()});
    const std::uint64_t total = to_host(total_).front();
    sum += total - std::exchange(last_total_, total);
    return fixed_.value(count_over_ranks(communicator, static_cast<Index>(sum))) / length_;
  }

  /// The last interval's momentum balance gives the drag. The new force meets that, and half of the error. It also
  /// meets what the target's own change will cost in inertia, and in friction as far as the run has shown it.
  void steer(Index step, double flow_rate) {
    const auto wanted_at = [&](Index time) {
      return target_.flow_rate * value_of(target_.modulation, static_cast<double>(time));
    };
    const double last_gain = step > 0 ? flow_rate - last_flow_rate_ : 0;
    const double drag = force_ - last_gain / (interval * area_);
    work_ += drag * flow_rate;
    flow_squared_ += flow_rate * flow_rate;
    const double friction = work_ > 0 ? work_ / flow_squared_ : 0;
    const double planned_gain = wanted_at(step + interval) - wanted_at(step);
    const double next_gain = planned_gain + (wanted_at(step) - flow_rate) / 2;
    force_ = drag + friction * planned_gain + next_gain / (interval * area_);
    last_flow_rate_ = flow_rate;
  }

  /// For a flow that has come to its target elsewhere, under this much more force.
  void take_over(Index step, const Vec3& more_force) {
    force_ += more_force[target_.axis];
    last_flow_rate_ = target_.flow_rate * value_of(target_.modulation, static_cast<double>(step));
  }

  void transfer_flow(Archive& archive) { archive.scalars("held_force", force_, last_flow_rate_); }
  void transfer(Archive& archive) { archive.scalars("flow_control", force_, last_flow_rate_, work_, flow_squared_); }

 private:
  static constexpr Index interval = 16;

  HeldFlowRate target_;
  double length_;
  double area_;
  FixedPoint fixed_;
  /// It is never reset, which would take a copy to the device. Its differences are exact, also when it wraps around.
  Array<std::uint64_t> total_;
  std::uint64_t last_total_ = 0;
  std::vector<Signal> slivers_;
  bool has_slivers_;
  double force_ = 0;
  double last_flow_rate_ = 0;
  /// The sums of the least-squares fit of drag to flow rate.
  double work_ = 0;
  double flow_squared_ = 0;
};

}  // namespace viscolb::detail
