// The books on the particles that enter and leave. They are kept on the host, and alike on all ranks.
#pragma once

#include <map>
#include <viscolb/simulation/detail/entrance.hpp>

namespace viscolb::detail {

class Traffic {
 public:
  /// The settings must outlive this.
  Traffic(const Settings& settings, const Engine& engine);

  /// The faces that have an outlet.
  const Vector<bool, 6>& exits() const { return exits_; }
  /// That of the fluid in the inlets with a feed, when last read.
  double top_speed() const { return top_speed_; }

  /// Books those that have come to an outlet in this step, and returns their numbers in rising order.
  std::vector<int> see_off(Index step, const BodyList& all, const std::vector<ParticleState>& states);

  /// Books what the feeds owe since the last time, if they are due. Returns whether one owes a whole particle.
  bool accrue(Index step, const Engine& engine);
  /// Makes the bodies that are owed and find room. Throws DivergenceError if a feed falls far behind.
  BodyList admit(Index step, const Engine& engine, const BodyList& all, double pressure_level);

  /// The states of all particles so far, from those of the bodies in the domain.
  std::vector<ParticleState> with_departed(const BodyList& all, const std::vector<ParticleState>& states) const;

  /// After loading, the bodies in the domain, but for their state.
  BodyList bodies_inside() const;
  void transfer(Archive& archive);
  /// For a run that starts from the loaded state.
  void restart_clock();

 private:
  struct Entrant {
    Index feed;
    double size;
  };

  struct Account {
    /// In particles for a rate, and else in their volume.
    double owed;
    Index entered = 0;
    /// Numbers the random streams of its places.
    Index searches = 0;
  };

  /// The next one of a feed, before it is placed.
  Entrant next_of(std::size_t feed) const;
  double price_of(const Entrant& entrant) const;
  Particle particle_of(const Entrant& entrant) const;
  void require_keeping_up(Index step, std::size_t feed) const;

  const Settings& settings_;
  Outside outside_;
  Vector<bool, 6> exits_{};
  std::vector<Entrance> entrances_;
  std::vector<Account> accounts_;
  /// They are numbered after the particles of the settings.
  std::vector<Entrant> entrants_;
  int next_ball_ = 0;
  std::map<int, ParticleState> departed_;
  Index last_accrual_ = 0;
  double top_speed_ = 0;
};

}  // namespace viscolb::detail
