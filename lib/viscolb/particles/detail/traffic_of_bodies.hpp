// Adds bodies to the grid, takes them off it, and moves it beneath them.
#pragma once

#include <algorithm>
#include <viscolb/particles/detail/cover.hpp>
#include <viscolb/particles/detail/particles.hpp>

namespace viscolb::detail {

/// Less than a cell, so that each uncovered cell has fluid beside it.
constexpr double peel_depth = 0.9;

struct PeelBalls {
  BodiesRef all;
  /// The numbers of the bodies, in rising order.
  const int* leaving;
  Index count;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Ball& ball = all.balls[index];
    const int id = all.bodies[ball.body].id;
    const Index place = first_not(count, [&](Index i) { return leaving[i] < id; });
    ball.jump = 0;
    if (place == count || leaving[place] != id) return;
    ball.jump = 1;
    ball.shape.slip = {};
    ball.shape.radius = max(ball.shape.radius - peel_depth, 0.0);
    ball.is_round = ball.is_round || ball.shape.radius == 0;
  }
};

template <class Real, int D>
struct FillFromNeighbors {
  Shells shells;
  const Owner* owners;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const MarkedMap<D> map{shells.layout, owners};
    shells.for_each_swept(row, [&](const ShellCell& cell) {
      if (owners[cell.index] != owner_of(shells.ball_of_row(row), Claim::uncovered)) return;
      Symmetric<Real, 3> sum{};
      map.for_each_neighbor(cell.position, [&](const Cell& /*at*/, Index index, Owner owner) {
        if (owner == fluid) sum = sum + storage.template load<Real>(stress, index);
      });
      storage.store(stress, cell.index,
                    (Real(1) / static_cast<Real>(max(map.fluid_neighbors(cell.position), 1))) * sum);
    });
  }
};

// Layer by layer from the outside, each cell takes the body's velocity and its neighbours' pressure and stress.
template <class Real, int D>
void Particles<Real, D>::dissolve(const std::vector<int>& leaving, const Streams<Real, D>& streams,
                                  const std::vector<FieldRef<Real>>& stresses, const FieldRef<Real>& kept_velocity,
                                  const FieldRef<Real>& viscosity) {
  const Shells& shells = held_->shells;
  const Array<int> listed = to_device("viscolb::particles::leaving", leaving);
  const TensorStorage<D> storage{options_.stress_has_zz};
  const int layers = static_cast<int>(ownership_.largest_radius() / peel_depth) + 1;
  for (int layer = 0; layer < layers; ++layer) {
    for_each_item("viscolb::particles::peel", shells.ball_count, PeelBalls{shells.all, listed.data(), size_of(listed)});
    mark_changed_cells(shells, owners_.data());
    refill_populations(streams, kept_velocity, viscosity);
    for (const FieldRef<Real>& stress : stresses) {
      across_cuts_.fill(stress, storage.components());
      shells.for_each_row("viscolb::particles::fill_stress",
                          FillFromNeighbors<Real, D>{shells, owners_.data(), stress, storage});
    }
    settle_cells(shells, owners_.data());
  }
  wait_for_device();
}

template <class Real, int D>
void Particles<Real, D>::exchange(const std::vector<int>& leaving, const BodyList& entering,
                                  const std::vector<FieldRef<Real>>& stresses) {
  make_portable(owners_, held_->bodies);
  BodyList held = held_->bodies.download();
  // No rank passes a ghost copy on.
  for (Body& body : held.bodies)
    body.is_ghost = body.is_ghost || std::binary_search(leaving.begin(), leaving.end(), body.id);
  for (const Body& body : entering.bodies) {
    if (ownership_.communicator().rank() == 0) held.add(body, entering.balls);
  }
  ownership_.set_body_count(ownership_.body_count() + static_cast<Index>(entering.bodies.size()) -
                            static_cast<Index>(leaving.size()));
  const auto [after, cargo] = rehome(held);
  paint_balls(held_->shells, owners_.data());
  follow_map();
  if (!held_->fitted) return;
  for (std::size_t mode = 0; mode < stresses.size(); ++mode) held_->fitted->pull_markers(mode, stresses[mode]);
  held_->fitted->unload(after, cargo);
}

template <class Real, int D>
void Particles<Real, D>::shift(const FieldShift& shift, int by) {
  make_portable(owners_, held_->bodies);
  shift(owners_.data(), by);
  fill_halo_of_map();
  BodyList held = held_->bodies.download();
  for (Body& body : held.bodies) {
    body.pose.position[shift.axis()] -= by;
    body.mapped.position[shift.axis()] -= by;
  }
  for (Ball& ball : held.balls) ball.placement.anchor[shift.axis()] -= by;
  const auto [after, cargo] = rehome(held);
  if (held_->fitted) held_->fitted->unload(after, cargo);
  follow_map();
}

}  // namespace viscolb::detail
