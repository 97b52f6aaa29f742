// The particles on the device: rigid bodies, each made of one or more spheres or of one ellipsoid, here
// called balls.
#pragma once

#include <cmath>
#include <vector>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/particles/detail/placement.hpp>
#include <viscolb/particles/detail/shape_of.hpp>
#include <viscolb/particles/detail/six.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

struct Pose {
  Vec3 position;
  Quaternion orientation;

  VISCOLB_INLINE Pose moved(const Vec6& velocity, double time) const {
    return {position + time * linear(velocity), Quaternion::rotation(time * angular(velocity)) * orientation};
  }
};

/// The fraction of a body's pending momentum and excess mass that is applied in a step. The count of covered cells
/// jitters, and would shake a body that felt it at once. A sudden mass correction would excite the lattice's staggered
/// modes.
constexpr double correction_rate = 0.01;

struct Body {
  /// Its number among all bodies. A rank lists those that it holds in the same order.
  int id;
  /// A ghost copy of a body that another rank owns, and where it was at the last migration.
  bool is_ghost;
  Vec3 home;
  /// From its position to the farthest point of its surface.
  double reach;
  /// Whether it is a single sphere, whose turning changes nothing around it.
  bool is_round;

  int first_ball;
  int end_ball;
  /// Which of the six velocities follow from the forces.
  Vector<bool, 6> is_free;
  double density;
  double volume;
  /// The inertia tensor in its own frame, by columns.
  Vector<Vec3, 3> own_inertia;
  Vec6 applied;

  Pose pose;
  Vec6 velocity;
  /// Mass × velocity, plus what the last solve left over.
  Vec6 momentum;
  /// That of covered less uncovered cells, which the body has yet to feel. The sum of the two is what is conserved.
  Vec6 pending_momentum;
  /// The fluid mass that the surface has made by interpolating and moving, and that the mass correction has yet to
  /// remove.
  double excess_mass;
  /// How many more cells it covers than at the start. Their mass at the ambient density is not to be taken back.
  double covered_cells;
  /// The mean density less one on its surface, in the last step.
  double ambient_density;
  /// The pose that the cell map shows. It stands for a whole stress interval, and is that of its middle.
  Pose mapped;
  /// The part of the solvent's force that is linear in the velocity, with the sign of a drag.
  Mat6 friction;
  /// Σ w over the links, by which the mass correction is shared out, and the mass that a unit velocity makes.
  double link_weight;
  Vec6 mass_source;

  Vec6 solvent_load;
  /// That of the next step. It differs from the last step's once the stress has been updated.
  Vec6 polymer_load;
  Vec6 last_polymer_load;
  bool has_last_polymer_load;
  /// The part of `polymer_load` that takes an added viscosity off again. It is set for readings alone.
  Vec6 compensation_load;
  Vec6 contact_load;
  double smallest_gap;

  Vec6 reported_polymer_load() const { return has_last_polymer_load ? last_polymer_load : polymer_load; }

  VISCOLB_INLINE bool can_yield() const { return is_free[0] || (is_free[5] && !is_round); }

  /// Mass and inertia tensor in the present orientation.
  VISCOLB_INLINE Mat6 inertia() const {
    Mat6 result{};
    for (int i = 0; i < 3; ++i) {
      Vec3 axis{};
      axis[i] = 1;
      const Vec3 own = pose.orientation.inverse().rotate(axis);
      result.rows[i][i] = density * volume;
      result.rows[3 + i] = join(
          {}, pose.orientation.rotate(own[0] * own_inertia[0] + own[1] * own_inertia[1] + own[2] * own_inertia[2]));
    }
    return result;
  }
};

struct Ball {
  /// Its number among all balls.
  int id;
  int body;
  Sphere shape;
  /// As of the body's mapped pose: from its position to this centre, the slip's axis, and the place on the grid.
  Vec3 lever;
  Vec3 slip_axis;
  Placement placement;
  /// How the centre moves when it is next mapped, or did when it last was; how far the surface does at most; and how
  /// the body turns.
  Vec3 shift{};
  double jump = 0;
  Quaternion turn{};
  /// How far the shear offset moves meanwhile.
  double slide = 0;
  /// The body's mapped one.
  Quaternion orientation{};
  bool is_round = true;

  VISCOLB_INLINE BodyShape solid() const { return solid_at(orientation); }
  VISCOLB_INLINE BodyShape solid_at(const Quaternion& turned) const {
    return is_round ? BodyShape{shape.radius} : shape_of(shape, turned);
  }
  VISCOLB_INLINE bool holds(const Vec3& from_center) const { return solid().holds(from_center); }
  VISCOLB_INLINE bool slips() const { return shape.slip.b1 != 0 || shape.slip.b2 != 0 || shape.slip.swirl != 0; }

  /// At the point of the surface that lies in this direction from the centre. On a spheroid, it is the slip of Theers
  /// et al. (2016).
  VISCOLB_INLINE Vec3 slip_towards(const Vec3& direction) const {
    const Slip& slip = shape.slip;
    if (!slips()) return {};
    const Vec3 normal = solid().normal_at(direction);
    const double cosine = dot(slip_axis, solid().on_unit_sphere(direction));
    return (slip.b1 + slip.b2 * cosine) * (dot(slip_axis, normal) * normal - slip_axis) +
           (3 * slip.swirl * cosine) * cross(slip_axis, normal);
  }

  /// `shift` as an image's cells see it.
  VISCOLB_INLINE Vec3 shift_over(int image) const { return shift - Vec3{(placement.periods + image) * slide, 0, 0}; }

  /// The most that turning by an angle moves the surface along its normal.
  VISCOLB_INLINE double swing(double angle) const { return angle * (shape.radius - solid().least()); }
};

/// From a ball's centre to that of a cell near it.
VISCOLB_INLINE Vec3 from_ball_to(const Ball& ball, const Cell& cell, const Domain& domain) {
  return ball.placement.to_cell_near(cell, domain);
}

/// What kernels hold of the particles.
struct BodiesRef {
  Body* bodies;
  Ball* balls;
  Domain domain;

  VISCOLB_INLINE const Body& body_of(Index ball) const { return bodies[balls[ball].body]; }

  /// From the body's position to the ball's centre, at present.
  VISCOLB_INLINE Vec3 lever_now(Index ball) const {
    return body_of(ball).pose.orientation.rotate(balls[ball].shape.center);
  }

  /// That of the mapped body against an image's cells, at a point given from the ball's centre.
  VISCOLB_INLINE Vec3 rigid_velocity(Index ball, const Vec3& from_center, int image) const {
    return velocity_at(balls[ball].lever + from_center, body_of(ball).velocity) -
           balls[ball].placement.velocity_of(image);
  }
  VISCOLB_INLINE Vec3 surface_velocity(Index ball, const Vec3& from_center, int image) const {
    return rigid_velocity(ball, from_center, image) + balls[ball].slip_towards(from_center);
  }
};

/// Bodies on the host.
struct BodyList {
  std::vector<Body> bodies;
  std::vector<Ball> balls;

  /// Appends a body of another list.
  void add(Body body, const std::vector<Ball>& its_list);
  /// For bodies that were mapped at this offset.
  void set_shear(const Domain& domain, double shear_offset);
};

BodyList make_bodies(const std::vector<Particle>& particles, const Domain& domain);

/// Those that one rank holds.
class Bodies {
 public:
  Bodies(const BodyList& list, const Domain& domain);

  BodiesRef ref() const { return {bodies_.data(), balls_.data(), domain_}; }
  Index body_count() const { return size_of(bodies_); }
  Index ball_count() const { return size_of(balls_); }

  /// Finds how the balls will move when the mapped poses are set to where the bodies will be after some time, at that
  /// shear offset. Sets `runaways`, on the device, to 1 for a body that would jump a whole cell, and to 0 for the rest.
  void plan(double time, double shear_offset, Index* runaways);
  /// Sets them. No jump may be as long as a cell.
  void map_ahead(double time, double shear_offset);

  /// The fastest that any ball's surface advances, or its axis turns in radians.
  double fastest_motion() const;
  double farthest_from_home() const;
  /// Whether a ball has come within the halo's width of one of these faces.
  bool is_any_near(const Vector<bool, 6>& faces) const;
  /// 2 if a body is mapped a whole cell above a place along an axis, 1 if as far below, and else 0.
  double strays(int id, int axis, double place) const;

  /// Since the start, in cells; 0 if there has been none.
  double deepest_overlap() const;

  BodyList download() const { return {to_host(bodies_), to_host(balls_)}; }

  Index bytes() const { return bytes_of(bodies_) + bytes_of(balls_); }

 private:
  Domain domain_;
  Array<Body> bodies_;
  Array<Ball> balls_;
};

}  // namespace viscolb::detail
