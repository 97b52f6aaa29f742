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

std::vector<Load> sum_by_wall(std::size_t wall_count, const std::vector<WallPush>& solvent,
                              const std::vector<WallPush>& polymer, const std::vector<Touch>& touches) {
  // By owner, so that the first collects what touched no wall.
  std::vector<Load> loads(wall_count + 2);
  for (const WallPush& push : solvent) loads[push.wall].solvent += push.force;
  for (const WallPush& push : polymer) loads[push.wall].polymer += push.force;
  for (const Touch& touch : touches) loads[std::max(-touch.partner, 0)].contact -= touch.force;
  return {loads.begin() + 1, loads.end()};
}

}  // namespace viscolb::detail
