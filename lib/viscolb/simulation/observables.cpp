#include <viscolb/simulation/observables.hpp>

namespace viscolb::detail {

Totals make_totals(const FluidSums& sums, const Bodies* bodies, int dimensions) {
  Totals totals{sums.cells, sums.momentum, sums.velocity, {sums.stress}};
  auto volume = static_cast<double>(sums.cells);
  if (bodies != nullptr) {
    const std::vector<Body> all = bodies->download();
    for (const Body& body : all) totals.momentum += linear(body.momentum + body.pending_momentum);
    for (const Ball& ball : bodies->download_balls()) {
      volume += volume_of(ball.shape.radius, dimensions);
      totals.mean_velocity += volume_of(ball.shape.radius, dimensions) * linear(all[ball.body].velocity);
    }
  }
  totals.mean_velocity *= 1 / volume;
  return totals;
}

std::vector<ParticleState> states_of(const Bodies& bodies) {
  std::vector<ParticleState> states;
  for (const Body& body : bodies.download()) {
    states.push_back({body.pose.position,
                      body.pose.orientation,
                      linear(body.velocity),
                      angular(body.velocity),
                      {linear(body.solvent_load), linear(body.polymer_load), linear(body.contact_load)},
                      {angular(body.solvent_load), angular(body.polymer_load), angular(body.contact_load)},
                      body.smallest_gap});
  }
  return states;
}

WallLoads sum_by_wall(const std::vector<Wall>& walls, const WallPushes& pushes) {
  WallLoads loads{std::vector<Load>(walls.size() + 1), std::vector<Load>(walls.size() + 1)};
  const auto add = [&](Vec3 Load::*cause, const WallPush& push, double sign, const Vec3& couple = {}) {
    if (push.wall <= fluid) return;
    const auto wall = static_cast<std::size_t>(push.wall - 1);
    const Vec3 lever = push.point - (wall < walls.size() ? walls[wall].pivot : Vec3{});
    loads.forces[wall].*cause += sign * push.force;
    loads.torques[wall].*cause += sign * (cross(lever, push.force) + couple);
  };
  // The total is the momentum that the fluid loses, through the links and the faces of its cells. The polymer's part
  // of it is its traction on the true surface.
  for (const WallPush& push : pushes.links) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.traction_on_faces) add(&Load::solvent, push, 1);
  for (const WallPush& push : pushes.traction_on_surface) {
    add(&Load::solvent, push, -1);
    add(&Load::polymer, push, 1);
  }
  for (const Touch& touch : pushes.touches) {
    add(&Load::contact, {-touch.partner, linear(touch.load), touch.position}, -1, angular(touch.load));
  }
  return loads;
}

}  // namespace viscolb::detail
