#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/validation.hpp>
#include <viscolb/simulation/detail/traffic.hpp>

namespace viscolb::detail {
namespace {

/// Reading an inlet takes a wait for the device.
constexpr Index steps_between_accruals = 24;
/// A checkpoint's keys of the markers have room for so many balls.
constexpr int max_balls = 1 << 20;

template <class State, class Visitor>
void for_each_number(State& state, const Visitor& visit) {
  for (auto* vector : {&state.position, &state.orientation.vector, &state.velocity, &state.angular_velocity})
    std::for_each(vector->values, vector->values + 3, visit);
  for (auto* load : {&state.force, &state.torque}) {
    for (auto* part : {&load->solvent, &load->polymer, &load->contact, &load->pressure_gradient})
      std::for_each(part->values, part->values + 3, visit);
  }
  visit(state.orientation.scalar);
  visit(state.smallest_gap);
}

void transfer_departed(Archive& archive, std::map<int, ParticleState>& departed) {
  std::vector<Index> exits;
  std::vector<double> states;
  if (archive.is_loading()) departed.clear();
  for (const auto& [id, state] : departed) {
    exits.insert(exits.end(), {id, state.outlet, state.left_at});
    for_each_number(state, [&](double value) { states.push_back(value); });
  }
  archive.numbers("traffic/exits", exits);
  archive.numbers("traffic/last_states", states);
  std::size_t next = 0;
  for (std::size_t i = 0; i + 2 < exits.size(); i += 3) {
    ParticleState& state = departed[static_cast<int>(exits[i])];
    state.outlet = static_cast<int>(exits[i + 1]);
    state.left_at = exits[i + 2];
    for_each_number(state, [&](double& value) { value = states.at(next++); });
  }
}

}  // namespace

Traffic::Traffic(const Settings& settings, const Engine& engine)
    : settings_(settings), outside_(settings.domain, settings.openings) {
  for (const Outlet& outlet : settings.openings.outlets) exits_[static_cast<int>(outlet.face)] = true;
  for (const Particle& particle : settings.particles) next_ball_ += static_cast<int>(particle.spheres.size());
  for (const ParticleFeed& feed : settings.feeds) {
    entrances_.emplace_back(settings, feed, engine);
    // With half of the first in hand, the count is the nearest to what is owed.
    accounts_.push_back({0});
    accounts_.back().owed = price_of(next_of(accounts_.size() - 1)) / 2;
  }
}

Traffic::Entrant Traffic::next_of(std::size_t feed) const {
  const ParticleFeed& source = settings_.feeds[feed];
  return {static_cast<Index>(feed), Draws(source.seed, 2 * accounts_[feed].entered).size_factor(source.size_spread)};
}

Particle Traffic::particle_of(const Entrant& entrant) const {
  return fed_particle(settings_, static_cast<std::size_t>(entrant.feed), entrant.size);
}

double Traffic::price_of(const Entrant& entrant) const {
  return settings_.feeds[entrant.feed].rate > 0 ? 1 : volume_of(particle_of(entrant), settings_.domain.dimensions);
}

std::vector<int> Traffic::see_off(Index step, const BodyList& all, const std::vector<ParticleState>& states) {
  std::vector<int> leaving;
  for (const Ball& ball : all.balls) {
    const int id = all.bodies[ball.body].id;
    const std::optional<OpenFace> near = open_face_near(ball.placement, ball.solid(), outside_);
    if (!near || near->outlet == Continuation::none || departed_.count(id) != 0) continue;
    ParticleState& state = departed_[id] = states[ball.body];
    state.outlet = near->outlet;
    state.left_at = step;
    leaving.push_back(id);
  }
  return leaving;
}

bool Traffic::accrue(Index step, const Engine& engine) {
  // At first it is read more often, since the stress interval must not outgrow a speed that is yet to be seen.
  if (accounts_.empty() || step < last_accrual_ + std::min(steps_between_accruals, step / 4)) return false;
  const auto time = static_cast<double>(step - std::exchange(last_accrual_, step));
  bool owes = false;
  top_speed_ = 0;
  for (std::size_t i = 0; i < accounts_.size(); ++i) {
    entrances_[i].measure(engine);
    top_speed_ = std::max(top_speed_, entrances_[i].top_speed());
    const ParticleFeed& feed = settings_.feeds[i];
    accounts_[i].owed += time * (feed.rate + feed.volume_fraction * entrances_[i].flow_rate());
    owes = owes || accounts_[i].owed >= price_of(next_of(i));
  }
  return owes;
}

BodyList Traffic::admit(Index step, const Engine& engine, const BodyList& all, double pressure_level) {
  const auto first_id = static_cast<int>(settings_.particles.size() + entrants_.size());
  std::vector<Particle> admitted;
  std::vector<double> pressures;
  for (std::size_t i = 0; i < accounts_.size(); ++i) {
    Account& account = accounts_[i];
    std::vector<Obstacle> obstacles = entrances_[i].obstacles_among(all);
    const auto add_obstacles = [&](const Particle& particle) {
      for (const Obstacle& ball : obstacles_of(particle)) obstacles.push_back(ball);
    };
    std::for_each(admitted.begin(), admitted.end(), add_obstacles);
    for (Entrant next = next_of(i); account.owed >= price_of(next); next = next_of(i)) {
      Particle particle = particle_of(next);
      Draws draws(settings_.feeds[i].seed, 2 * account.searches++ + 1);
      if (!entrances_[i].place(particle, obstacles, draws)) break;
      pressures.push_back(take_up_flow(engine, particle));
      add_obstacles(admitted.emplace_back(particle));
      entrants_.push_back(next);
      account.owed -= price_of(next);
      ++account.entered;
    }
    require_keeping_up(step, i);
  }
  BodyList list = make_bodies(admitted, settings_.domain);
  for (std::size_t i = 0; i < list.bodies.size(); ++i) {
    list.bodies[i].id += first_id;
    list.bodies[i].ambient_density = 3 * (pressures[i] - pressure_level);
  }
  for (Ball& ball : list.balls) ball.id = next_ball_++;
  if (next_ball_ > max_balls)
    throw DivergenceError(
        fmt::format("by step {} more than {} particles have entered, which is the limit", step, max_balls), step, {});
  return list;
}

void Traffic::require_keeping_up(Index step, std::size_t feed) const {
  const Account& account = accounts_[feed];
  const double waiting = account.owed / price_of({static_cast<Index>(feed), 1});
  if (waiting <= 10 + 0.05 * static_cast<double>(account.entered)) return;
  throw DivergenceError(
      fmt::format("by step {}, inlet '{}' has found room for {} particles, and {:.0f} more are waiting. Likely remedy: "
                  "lower their rate or volume fraction, or widen the inlet",
                  step, settings_.feeds[feed].inlet, account.entered, waiting),
      step, {});
}

std::vector<ParticleState> Traffic::with_departed(const BodyList& all, const std::vector<ParticleState>& states) const {
  const std::size_t given = settings_.particles.size();
  std::vector<ParticleState> every(given + entrants_.size());
  for (std::size_t i = 0; i < states.size(); ++i) every[all.bodies[i].id] = states[i];
  for (const auto& [id, state] : departed_) every[id] = state;
  for (std::size_t i = 0; i < entrants_.size(); ++i) {
    every[given + i].feed = static_cast<int>(entrants_[i].feed);
    every[given + i].size = entrants_[i].size;
  }
  return every;
}

BodyList Traffic::bodies_inside() const {
  std::vector<Particle> particles = settings_.particles;
  for (const Entrant& entrant : entrants_) particles.push_back(particle_of(entrant));
  const BodyList every = make_bodies(particles, settings_.domain);
  BodyList inside;
  for (const Body& body : every.bodies) {
    if (departed_.count(body.id) == 0) inside.add(body, every.balls);
  }
  return inside;
}

void Traffic::transfer(Archive& archive) {
  // Format 1 had none.
  if (!archive.has("traffic/clock")) return;
  archive.scalars("traffic/clock", last_accrual_, top_speed_, next_ball_);
  for (std::size_t i = 0; i < accounts_.size(); ++i)
    archive.scalars(fmt::format("traffic/feed_{}", i), accounts_[i].owed, accounts_[i].entered, accounts_[i].searches);

  std::vector<double> pairs;
  if (archive.is_loading()) entrants_.clear();
  for (const Entrant& entrant : entrants_) pairs.insert(pairs.end(), {static_cast<double>(entrant.feed), entrant.size});
  archive.numbers("traffic/entrants", pairs);
  entrants_.resize(pairs.size() / 2);
  for (std::size_t i = 0; i < entrants_.size(); ++i)
    entrants_[i] = {static_cast<Index>(pairs[2 * i]), pairs[2 * i + 1]};
  transfer_departed(archive, departed_);
}

void Traffic::restart_clock() {
  last_accrual_ = 0;
  for (auto& entry : departed_) entry.second.left_at = 0;
}

}  // namespace viscolb::detail
