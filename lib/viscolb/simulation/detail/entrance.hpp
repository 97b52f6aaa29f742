// Where the particles of one feed appear. It works on the host, and alike on all ranks.
#pragma once

#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/particles/detail/bodies.hpp>
#include <viscolb/particles/detail/draws.hpp>
#include <viscolb/simulation/detail/engine.hpp>

namespace viscolb::detail {

/// A ball that an entering particle must keep clear of.
struct Obstacle {
  Vec3 center;
  BodyShape shape;
};

class Entrance {
 public:
  /// Reads the walls off the engine. Throws InputError if the feed's largest particle finds no room between them.
  Entrance(const Settings& settings, const ParticleFeed& feed, const Engine& engine);

  /// Reads the speed of the fluid in the inlet's cells.
  void measure(const Engine& engine);
  double flow_rate() const { return cumulative_flux_.back(); }
  double top_speed() const { return top_speed_; }

  /// Those of the balls that are near enough to matter.
  std::vector<Obstacle> obstacles_among(const BodyList& all) const;

  /// Draws places for the particle until one is free. Returns false if it has given up.
  bool place(Particle& particle, const std::vector<Obstacle>& obstacles, Draws& draws) const;

 private:
  bool try_places(Particle& particle, const std::vector<Obstacle>& obstacles, Draws& draws, int tries) const;
  bool meets_wall(const Obstacle& ball) const;

  const ParticleFeed* feed_;
  Domain domain_;
  Outside outside_;
  Face face_;
  /// The cells that an entering particle may come near, and whether each is a wall's.
  Box slab_;
  std::vector<bool> is_wall_;
  std::vector<Cell> inlet_cells_;
  std::vector<double> cumulative_flux_;
  double top_speed_ = 0;
};

/// The balls of a particle, where they lie.
std::vector<Obstacle> obstacles_of(const Particle& particle);

/// Gives a particle the mean velocity and spin of the cells that it is about to cover. Returns their mean pressure.
double take_up_flow(const Engine& engine, Particle& particle);

}  // namespace viscolb::detail
