#include <algorithm>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/loops.hpp>
#include <viscolb/particles/detail/bodies.hpp>

namespace viscolb::detail {
namespace {

constexpr Index items_per_body = 20;

VISCOLB_INLINE void place(Ball& ball, const Pose& pose, const Domain& domain, double shear_offset) {
  ball.lever = pose.orientation.rotate(ball.shape.center);
  ball.orientation = pose.orientation;
  ball.slip_axis = pose.orientation.rotate((1 / norm(ball.shape.slip.axis)) * ball.shape.slip.axis);
  ball.placement = Placement::of(pose.position + ball.lever, domain, shear_offset);
}

/// The largest of value(image) over the images whose cells a ball has or is about to have near it.
template <class Value>
VISCOLB_INLINE double largest_over_images(const Ball& ball, const Value& value) {
  double largest = value(0);
  for (int image = -1; image <= 1; image += 2) {
    if (ball.placement.reaches(image, ball.shape.radius + halo_width + 1)) largest = max(value(image), largest);
  }
  return largest;
}

struct PlanJumps {
  BodiesRef all;
  double time;
  double shear_offset;
  Index* runaways;

  KOKKOS_FUNCTION void operator()(Index index) const {
    constexpr double lost = 1e300;
    runaways[index] = 0;
    const Body& body = all.bodies[index];
    const Pose next = body.pose.moved(body.velocity, time);
    for (int b = body.first_ball; b < body.end_ball; ++b) {
      Ball& ball = all.balls[b];
      ball.shift = next.position + next.orientation.rotate(ball.shape.center) - body.mapped.position - ball.lever;
      ball.turn = next.orientation * body.mapped.orientation.inverse();
      ball.slide = shear_offset - ball.placement.shear_offset;
      // NaN fails the comparison too, and must not become a cell.
      const double jump = largest_over_images(ball, [&](int image) { return norm(ball.shift_over(image)); }) +
                          ball.swing(2 * std::asin(min(norm(ball.turn.vector), 1.0)));
      ball.jump = jump < lost ? jump : lost;
      if (ball.jump >= 1) runaways[index] = 1;
    }
  }
};

struct MapAhead {
  BodiesRef all;
  double time;
  double shear_offset;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Body& body = all.bodies[index];
    body.mapped = body.pose.moved(body.velocity, time);
    for (int ball = body.first_ball; ball < body.end_ball; ++ball)
      place(all.balls[ball], body.mapped, all.domain, shear_offset);
  }
};

struct FastestMotion {
  BodiesRef all;

  KOKKOS_FUNCTION void operator()(Index ball, double& fastest) const {
    const Vec6& velocity = all.body_of(ball).velocity;
    const double spin = norm(angular(velocity));
    const double speed =
        largest_over_images(all.balls[ball], [&](int image) { return norm(all.rigid_velocity(ball, {}, image)); });
    fastest = max(max(speed + all.balls[ball].swing(spin), spin), fastest);
  }
};

struct FarthestFromHome {
  const Body* bodies;
  /// Then no cut lies across x.
  bool is_sheared;

  KOKKOS_FUNCTION void operator()(Index body, double& farthest) const {
    Vec3 way = bodies[body].mapped.position - bodies[body].home;
    if (is_sheared) way[0] = 0;
    farthest = max(norm(way), farthest);
  }
};

struct NearFaces {
  BodiesRef all;
  Vector<bool, 6> faces;

  KOKKOS_FUNCTION void operator()(Index index, double& found) const {
    const Ball& ball = all.balls[index];
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      const double center = ball.placement.anchor[axis] + 0.5 + ball.placement.excess[axis];
      const double distance = face % 2 == 0 ? center : all.domain.cells[axis] - center;
      if (faces[face] && distance < ball.solid().extent(axis) + halo_width) found = 1;
    }
  }
};

struct Strays {
  const Body* bodies;
  int id;
  int axis;
  double place;

  KOKKOS_FUNCTION void operator()(Index index, double& found) const {
    const double way = bodies[index].mapped.position[axis] - place;
    if (bodies[index].id == id && std::abs(way) >= 1) found = way > 0 ? 2 : 1;
  }
};

struct DeepestOverlap {
  const Body* bodies;

  KOKKOS_FUNCTION void operator()(Index body, double& deepest) const {
    deepest = max(-bodies[body].smallest_gap, deepest);
  }
};

Body make_body(const Particle& particle, int first_ball, int dimensions) {
  Body body{};
  body.first_ball = first_ball;
  body.end_ball = first_ball + static_cast<int>(particle.spheres.size());
  for (int axis = 0; axis < 3; ++axis) {
    body.is_free[axis] = particle.translation == Motion::free && axis < dimensions;
    body.is_free[3 + axis] = particle.rotation == Motion::free && (dimensions == 3 || axis == 2);
  }
  body.reach = reach_of(particle);
  body.is_round = particle.spheres.size() == 1 && is_round(particle.spheres.front());
  body.density = particle.density;
  const VolumeMoments moments = moments_of(particle, dimensions);
  body.volume = moments.volume;
  for (int i = 0; i < 3; ++i) {
    body.own_inertia[i] = -particle.density * moments.second[i];
    body.own_inertia[i][i] += particle.density * (moments.second[0][0] + moments.second[1][1] + moments.second[2][2]);
  }
  body.applied = join(particle.force, particle.torque);
  body.pose = body.mapped = {particle.position, particle.orientation * Quaternion{}};
  body.home = particle.position;
  body.velocity = join(particle.velocity, particle.angular_velocity);
  body.smallest_gap = ParticleState{}.smallest_gap;
  return body;
}

}  // namespace

void BodyList::add(Body body, const std::vector<Ball>& its_list) {
  const auto first = static_cast<int>(balls.size());
  for (int ball = body.first_ball; ball < body.end_ball; ++ball)
    balls.emplace_back(its_list[ball]).body = static_cast<int>(bodies.size());
  body.first_ball = first;
  body.end_ball = static_cast<int>(balls.size());
  bodies.push_back(body);
}

void BodyList::set_shear(const Domain& domain, double shear_offset) {
  for (Ball& ball : balls)
    ball.placement.set_shear(bodies[ball.body].mapped.position[1] + ball.lever[1], domain, shear_offset);
}

BodyList make_bodies(const std::vector<Particle>& particles, const Domain& domain) {
  BodyList list;
  for (const Particle& particle : particles) {
    Body body = make_body(particle, static_cast<int>(list.balls.size()), domain.dimensions);
    body.id = static_cast<int>(list.bodies.size());
    for (const Sphere& sphere : particle.spheres) {
      Ball ball{static_cast<int>(list.balls.size()), body.id, sphere, {}, {}, {}};
      ball.is_round = is_round(sphere);
      place(ball, body.pose, domain, 0);
      list.balls.push_back(ball);
    }
    body.momentum = body.inertia() * body.velocity;
    list.bodies.push_back(body);
  }
  return list;
}

Bodies::Bodies(const BodyList& list, const Domain& domain)
    : domain_(domain),
      bodies_(to_device("viscolb::particles::bodies", list.bodies)),
      balls_(to_device("viscolb::particles::balls", list.balls)) {}

double Bodies::farthest_from_home() const {
  return max_over_items("viscolb::particles::displacement", body_count(), body_count(),
                        FarthestFromHome{bodies_.data(), domain_.is_sheared()});
}

bool Bodies::is_any_near(const Vector<bool, 6>& faces) const {
  return max_over_items("viscolb::particles::near_faces", ball_count(), ball_count(), NearFaces{ref(), faces}) > 0;
}

double Bodies::strays(int id, int axis, double place) const {
  return max_over_items("viscolb::particles::strays", body_count(), body_count(),
                        Strays{bodies_.data(), id, axis, place});
}

void Bodies::plan(double time, double shear_offset, Index* runaways) {
  for_each_item("viscolb::particles::plan", body_count(), items_per_body * body_count(),
                PlanJumps{ref(), time, shear_offset, runaways});
}

void Bodies::map_ahead(double time, double shear_offset) {
  for_each_item("viscolb::particles::map_ahead", body_count(), items_per_body * body_count(),
                MapAhead{ref(), time, shear_offset});
}

double Bodies::deepest_overlap() const {
  return max_over_items("viscolb::particles::overlap", body_count(), body_count(), DeepestOverlap{bodies_.data()});
}

double Bodies::fastest_motion() const {
  return max_over_items("viscolb::particles::fastest", ball_count(), ball_count(), FastestMotion{ref()});
}

}  // namespace viscolb::detail
