#include <algorithm>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/particles/detail/validation.hpp>
#include <viscolb/simulation/detail/entrance.hpp>

namespace viscolb::detail {
namespace {

/// From the face, and from another particle.
constexpr double face_clearance = halo_width + 1;
constexpr double particle_clearance = 0.8;
/// From the centre of a wall's cell. The true wall may be a cell nearer.
constexpr double wall_clearance = 1.2;

/// Calls visit(cell, from the centre to it) for the cells within a margin of a ball's bounds. They are not wrapped.
template <class Visitor>
void for_each_cell_around(const Obstacle& ball, double margin, const Domain& domain, const Visitor& visit) {
  Box box{{}, {1, 1, 1}};
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    box.lower[axis] = static_cast<int>(std::floor(ball.center[axis] - ball.shape.extent(axis) - margin));
    box.upper[axis] = static_cast<int>(std::ceil(ball.center[axis] + ball.shape.extent(axis) + margin));
  }
  for_each_cell(box, [&](const Cell& cell) { visit(cell, domain.center(cell) - ball.center); });
}

}  // namespace

std::vector<Obstacle> obstacles_of(const Particle& particle) {
  std::vector<Obstacle> balls;
  for (const Sphere& sphere : particle.spheres)
    balls.push_back(
        {particle.position + particle.orientation.rotate(sphere.center), shape_of(sphere, particle.orientation)});
  return balls;
}

Entrance::Entrance(const Settings& settings, const ParticleFeed& feed, const Engine& engine)
    : feed_(&feed),
      domain_(settings.domain),
      outside_(domain_, settings.openings),
      face_(find_named(settings.openings.inlets, feed.inlet)->face) {
  Particle largest = scaled(feed.particle, largest_size_factor(feed.size_spread), domain_.dimensions);
  const int axis = axis_of(face_);
  const auto depth = static_cast<int>(std::ceil(2 * (reach_of(largest) + face_clearance)));
  require(depth <= domain_.cells[axis], "the particles of inlet '{}' need a domain of {} cells along {}", feed.inlet,
          depth, "xyz"[axis]);
  slab_ = domain_.box();
  (side_of(face_) == 0 ? slab_.upper : slab_.lower)[axis] = side_of(face_) == 0 ? depth : domain_.cells[axis] - depth;
  const Partition& partition = engine.partition();
  for (const CellState& state : partition.gather_box(slab_, engine.own_cells(intersection(slab_, partition.own_box()))))
    is_wall_.push_back(state.owner > fluid);

  for_each_cell(cells_at(face_, domain_), [&](const Cell& cell) {
    const int inlet = outside_.continuation(domain_.center(cell + normal_of(face_))).inlet;
    if (is_wall_[slab_.offset(cell)] || inlet == Continuation::none ||
        settings.openings.inlets[inlet].name != feed.inlet)
      return;
    inlet_cells_.push_back(cell);
    cumulative_flux_.push_back(static_cast<double>(inlet_cells_.size()));
  });
  constexpr int thorough = 20000;
  Draws draws(feed.seed);
  require(try_places(largest, {}, draws, thorough),
          "the particles of inlet '{}' find no room there: they need {} cells to the walls{}", feed.inlet,
          wall_clearance,
          feed.region ? fmt::format(", and their region must reach {:.3g} cells in from the face",
                                    reach_of(largest) + face_clearance)
                      : "");
}

void Entrance::measure(const Engine& engine) {
  const Vec3 inwards = -convert<double, 3>(normal_of(face_));
  double sum = top_speed_ = 0;
  auto flux = cumulative_flux_.begin();
  for (const CellState& state : states_on_all_ranks(engine, inlet_cells_)) {
    *flux++ = sum += std::max(dot(state.velocity, inwards), 0.0);
    top_speed_ = std::max(top_speed_, norm(state.velocity));
  }
}

std::vector<Obstacle> Entrance::obstacles_among(const BodyList& all) const {
  const int axis = axis_of(face_);
  std::vector<Obstacle> near;
  for (const Ball& ball : all.balls) {
    const Vec3 center = all.bodies[ball.body].mapped.position + ball.lever;
    if (center[axis] - ball.shape.radius < slab_.upper[axis] && center[axis] + ball.shape.radius > slab_.lower[axis])
      near.push_back({center, ball.solid()});
  }
  return near;
}

bool Entrance::place(Particle& particle, const std::vector<Obstacle>& obstacles, Draws& draws) const {
  constexpr int tries = 100;
  return flow_rate() > 0 && try_places(particle, obstacles, draws, tries);
}

bool Entrance::try_places(Particle& particle, const std::vector<Obstacle>& obstacles, Draws& draws, int tries) const {
  const int axis = axis_of(face_);
  const auto is_blocked = [&](const Obstacle& ball) {
    const auto meets = [&](const Obstacle& other) {
      const Vec3 apart = domain_.nearest_image(other.center - ball.center);
      if (norm(apart) >= ball.shape.bound() + other.shape.bound() + particle_clearance) return false;
      return apart == Vec3{} ||
             separation_of(ball.shape.spread(), other.shape.spread(), apart).gap < particle_clearance;
    };
    return std::any_of(obstacles.begin(), obstacles.end(), meets) || meets_wall(ball);
  };
  for (int attempt = 0; attempt < tries; ++attempt) {
    const auto chosen =
        std::upper_bound(cumulative_flux_.begin(), cumulative_flux_.end() - 1, draws.uniform() * flow_rate());
    particle.position =
        domain_.center(inlet_cells_[chosen - cumulative_flux_.begin()]) + 0.5 * draws.in_cube(domain_.dimensions);
    const double depth = reach_of(particle) + face_clearance;
    particle.position[axis] = side_of(face_) == 0 ? depth : domain_.cells[axis] - depth;
    if (feed_->random_orientation) particle.orientation = draws.orientation(domain_.dimensions);
    if (feed_->region && !feed_->region->contains(particle.position)) continue;
    const std::vector<Obstacle> balls = obstacles_of(particle);
    if (std::none_of(balls.begin(), balls.end(), is_blocked)) return true;
  }
  return false;
}

bool Entrance::meets_wall(const Obstacle& ball) const {
  if (open_face_near(Placement::of(ball.center, domain_), ball.shape, outside_)) return true;
  bool meets = false;
  for_each_cell_around(ball, wall_clearance, domain_, [&](const Cell& at, const Vec3& from_center) {
    const Cell cell = domain_.wrap(at);
    const bool is_solid = !slab_.contains(cell) || is_wall_[slab_.offset(cell)];
    meets = meets || (is_solid && ball.shape.distance(from_center) < wall_clearance);
  });
  return meets;
}

double take_up_flow(const Engine& engine, Particle& particle) {
  const Domain& domain = engine.partition().domain();
  std::vector<Cell> cells;
  std::vector<Vec3> levers;
  for (const Obstacle& ball : obstacles_of(particle)) {
    for_each_cell_around(ball, 0, domain, [&](const Cell& cell, const Vec3& from_center) {
      if (!ball.shape.holds(from_center)) return;
      cells.push_back(domain.wrap(cell));
      levers.push_back(ball.center + from_center - particle.position);
    });
  }
  // The rigid motion with the same momentum and angular momentum.
  const std::vector<CellState> states = states_on_all_ranks(engine, cells);
  Mat6 inertia{};
  Vec6 momentum{};
  double pressure = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    for (const Vec3& unit : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
      inertia.add_outer(1, acting_at(levers[i], unit), acting_at(levers[i], unit));
    momentum += acting_at(levers[i], states[i].velocity);
    pressure += states[i].pressure / static_cast<double>(states.size());
  }
  const Vec6 motion = inverse(inertia) * momentum;
  particle.velocity = linear(motion);
  if (particle.rotation == Motion::free) particle.angular_velocity = angular(motion);
  return pressure;
}

}  // namespace viscolb::detail
