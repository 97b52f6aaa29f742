#include <algorithm>
#include <viscolb/simulation/detail/observables.hpp>

namespace viscolb::detail {

namespace {

template <class Readings, class Visitor>
void for_each_number(Readings& readings, bool with_pressure_gradient, const Visitor& visit) {
  for (auto* loads : {&readings.walls.forces, &readings.walls.torques}) {
    for (auto& load : *loads) {
      for (auto* part : {&load.solvent, &load.polymer, &load.contact})
        std::for_each(part->values, part->values + 3, visit);
      if (with_pressure_gradient)
        std::for_each(load.pressure_gradient.values, load.pressure_gradient.values + 3, visit);
    }
  }
  std::for_each(readings.intakes.begin(), readings.intakes.end(), visit);
}

/// The fluid is driven cell by cell. A body that stays in place has the volume of its cells, as a wall has, so that its
/// force does not depend on how it lies on the grid.
double displaced_volume(const Body& body, const std::vector<Ball>& balls, const Domain& domain) {
  if (body.is_free[0] || body.end_ball > body.first_ball + 1) return body.volume;
  const Ball& ball = balls[body.first_ball];
  const int reach = static_cast<int>(ball.solid().bound()) + 1;
  const Cell corner{reach, reach, domain.dimensions == 3 ? reach : 0};
  double cells = 0;
  for_each_cell({-corner, corner + Cell{1, 1, 1}},
                [&](const Cell& offset) { cells += ball.holds(ball.placement.to_cell(offset)) ? 1 : 0; });
  return cells;
}

}  // namespace

std::vector<double> flattened(const BoundaryReadings& readings, bool with_pressure_gradient) {
  std::vector<double> values;
  for_each_number(readings, with_pressure_gradient, [&](double value) { values.push_back(value); });
  return values;
}

void unflatten(const std::vector<double>& values, BoundaryReadings& readings, bool with_pressure_gradient) {
  auto next = values.begin();
  for_each_number(readings, with_pressure_gradient, [&](double& value) { value = *next++; });
}

BoundaryReadings sum_over_ranks(const Communicator& communicator, BoundaryReadings readings) {
  const std::vector<double> mine = flattened(readings);
  const std::vector<double> all = gather(communicator, mine);
  std::vector<double> sums(mine.size());
  for (std::size_t i = 0; i < all.size(); ++i) sums[i % sums.size()] += all[i];
  unflatten(sums, readings);
  return readings;
}

Sums sum_owned_bodies(const BodyList& held) {
  Sums sums{};
  for (const Body& body : held.bodies) {
    if (body.is_ghost) continue;
    const Vec3 frame = held.balls[body.first_ball].placement.velocity_of(0);
    sums.momentum += linear(body.momentum + body.pending_momentum) - body.density * body.volume * frame;
    sums.volume += body.volume;
    sums.velocity += body.volume * (linear(body.velocity) - frame);
  }
  return sums;
}

Totals make_totals(const Sums& sums) {
  return {sums.fluid_cells,
          sums.momentum,
          (1 / sums.volume) * sums.velocity,
          {sums.stress},
          std::sqrt(sums.speed_squared / static_cast<double>(sums.fluid_cells))};
}

std::vector<ParticleState> states_of(const BodyList& all, const Vec3& drive, const Domain& domain) {
  std::vector<ParticleState> states;
  for (const Body& body : all.bodies) {
    const Vec3 push = drive == Vec3{} ? Vec3{} : displaced_volume(body, all.balls, domain) * drive;
    const Vec6 solvent = body.solvent_load + body.compensation_load;
    const Vec6 polymer = body.reported_polymer_load() - body.compensation_load;
    states.push_back({body.pose.position,
                      body.pose.orientation,
                      linear(body.velocity),
                      angular(body.velocity),
                      {linear(solvent), linear(polymer), linear(body.contact_load), push},
                      {angular(solvent), angular(polymer), angular(body.contact_load)},
                      body.smallest_gap});
  }
  return states;
}

WallLoads sum_by_wall(const std::vector<Wall>& walls, const WallPushes& pushes) {
  WallLoads loads{std::vector<Load>(walls.size() + 1), std::vector<Load>(walls.size() + 1)};
  const auto add = [&](Vec3 Load::*cause, const WallPush& push, double sign) {
    if (push.wall <= fluid) return;
    const auto wall = static_cast<std::size_t>(push.wall - 1);
    const Vec3 lever =
        wall < walls.size() ? on_original(walls[wall].shape, push.point) - walls[wall].pivot : push.point;
    loads.forces[wall].*cause += sign * push.force;
    loads.torques[wall].*cause += sign * (cross(lever, push.force) + push.couple);
  };
  // The total is the momentum that the fluid loses, through the links and the faces of its cells. The polymer's part
  // of it is its traction on the true surface.
  for (const WallPush& push : pushes.links) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.rims) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.sealed_links) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.traction_on_faces) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.traction_on_surface) {
    add(&Load::solvent, push, -1);
    add(&Load::polymer, push, 1);
  }
  for (const Touch& touch : pushes.touches) {
    add(&Load::contact, {-touch.partner, linear(touch.load), touch.position, angular(touch.load)}, -1);
  }
  return loads;
}

}  // namespace viscolb::detail
