// Particles are dropped at random, and overlapping ones pushed apart until none are left. Adding them one by one would
// jam near 38 %. The pushes leave many pairs all but touching, so Metropolis moves then bring them to equilibrium.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/particles/detail/bins.hpp>
#include <viscolb/particles/detail/draws.hpp>
#include <viscolb/particles/detail/packer.hpp>

namespace viscolb::detail {
namespace {

/// A push aims this far beyond the clearance, and so reaches it in a finite number of rounds.
constexpr double overshoot = 0.1;

struct Placed {
  Vec3 center;
  BodyShape hull;
};

Bins bins_for_packing(const Domain& domain, double widest_pair, std::size_t count) {
  const double per_particle =
      std::pow(static_cast<double>(domain.box().size()) / static_cast<double>(count), 1.0 / domain.dimensions);
  Cell counts{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto fitting = static_cast<int>(domain.cells[axis] / std::max(widest_pair, per_particle));
    counts[axis] = fitting >= 3 ? fitting : 1;
  }
  return {domain, counts};
}

class Packer {
 public:
  Packer(const Domain& domain, const PackingRules& rules, double largest_radius, std::size_t count)
      : domain_(domain),
        rules_(rules),
        draws_(rules.seed),
        bins_(bins_for_packing(domain, 2 * largest_radius + rules.clearance, count)),
        members_(bins_.box().size()) {}

  const std::vector<Placed>& all() const { return all_; }

  void drop(const BodyShape& hull) {
    constexpr int max_misses = 100000;
    Placed one{{}, hull};
    for (int misses = 0;; ++misses) {
      require(misses < max_misses, "found no room for a particle of radius {} cells", hull.bound());
      if (turns(one)) one.hull.orientation = draws_.orientation(domain_.dimensions);
      for (int axis = 0; axis < domain_.dimensions; ++axis) {
        const double margin = margin_of(one, axis);
        one.center[axis] = margin + draws_.uniform() * (domain_.cells[axis] - 2 * margin);
      }
      if (has_room(one)) break;
    }
    members_of(one).push_back(all_.size());
    all_.push_back(one);
  }

  /// One round of pushes. Returns whether none was needed.
  bool relax() {
    bool is_clear = true;
    std::vector<std::size_t> near;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      near.clear();
      for_each_near(all_[i], [&](std::size_t j) {
        if (j < i) near.push_back(j);
      });
      for (const std::size_t j : near) is_clear = !push_apart(i, j) && is_clear;
    }
    return is_clear;
  }

  /// Tries to move each once, by up to `stride` cells. Returns the share of the moves that were taken.
  double shuffle(double stride) {
    double taken = 0;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      Placed trial = all_[i];
      trial.center = domain_.wrap_point(trial.center + stride * draws_.in_cube(domain_.dimensions));
      if (turns(trial)) {
        Vec3 turn = (stride / trial.hull.bound()) * draws_.in_cube(3);
        if (domain_.dimensions == 2) turn[0] = turn[1] = 0;
        trial.hull.orientation = Quaternion::rotation(turn) * trial.hull.orientation;
      }
      bool is_free = true;
      for_each_near(trial, [&](std::size_t j) {
        is_free = is_free && (j == i || between(trial, all_[j]).gap >= rules_.clearance);
      });
      if (!is_free || !has_room(trial)) continue;
      move(i, trial);
      ++taken;
    }
    return taken / static_cast<double>(all_.size());
  }

 private:
  bool turns(const Placed& one) const { return rules_.turns && !one.hull.is_round; }

  double margin_of(const Placed& one, int axis) const {
    return domain_.periodic[axis] ? 0 : one.hull.extent(axis) + rules_.clearance;
  }

  bool has_room(const Placed& one) const {
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      const double margin = margin_of(one, axis);
      if (one.center[axis] < margin || one.center[axis] > domain_.cells[axis] - margin) return false;
    }
    return !rules_.has_room || rules_.has_room(one.center, one.hull);
  }

  std::vector<std::size_t>& members_of(const Placed& one) {
    return members_[bins_.box().offset(bins_.bin_of(one.center))];
  }

  template <class Visitor>
  void for_each_near(const Placed& one, const Visitor& visit) const {
    bins_.for_each_around(bins_.bin_of(one.center), [&](const Cell& bin) {
      for (const std::size_t other : members_[bins_.box().offset(bin)]) visit(other);
    });
  }

  void move(std::size_t index, const Placed& to) {
    std::vector<std::size_t>& old = members_of(all_[index]);
    old.erase(std::find(old.begin(), old.end(), index));
    members_of(to).push_back(index);
    all_[index] = to;
  }

  /// A gap beyond the clearance may be given as too small.
  Separation between(const Placed& a, const Placed& b) const {
    const Vec3 apart = domain_.nearest_image(b.center - a.center);
    const double gap = norm(apart) - (a.hull.bound() + b.hull.bound());
    if (gap >= rules_.clearance || apart == Vec3{}) return {gap, {1, 0, 0}};
    if (a.hull.is_round && b.hull.is_round) return {gap, unit_vector(apart)};
    return separation_of(a.hull.spread(), b.hull.spread(), apart);
  }

  bool push_apart(std::size_t i, std::size_t j) {
    const Separation now = between(all_[i], all_[j]);
    if (now.gap >= rules_.clearance) return false;
    const double each = (rules_.clearance + overshoot - now.gap) / 2;
    move(i, pushed(all_[i], now.normal, each));
    move(j, pushed(all_[j], -now.normal, each));
    return true;
  }

  /// With its surface drawn back along a normal. One that may not go there slides along an axis, or stays.
  Placed pushed(const Placed& one, const Vec3& normal, double distance) const {
    Placed whole = one;
    if (turns(one)) {
      const Vec3 torque = cross(Support::of(one.hull.spread(), normal).point, -normal);
      const double gyration_squared = trace(one.hull.spread()) / 7.5;
      distance /= 1 + dot(torque, torque) / gyration_squared;
      whole.hull.orientation = Quaternion::rotation((distance / gyration_squared) * torque) * one.hull.orientation;
    }
    whole.center -= distance * normal;
    if (has_room(confined(whole))) return confined(whole);
    Placed result = one;
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      Placed slid = result;
      slid.center[axis] -= distance * normal[axis];
      if (has_room(confined(slid))) result = confined(slid);
    }
    return result;
  }

  Placed confined(Placed one) const {
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      if (domain_.periodic[axis]) continue;
      const double margin = margin_of(one, axis);
      one.center[axis] = std::min(std::max(one.center[axis], margin), domain_.cells[axis] - margin);
    }
    one.center = domain_.wrap_point(one.center);
    return one;
  }

  Domain domain_;
  const PackingRules& rules_;
  Draws draws_;
  Bins bins_;
  std::vector<std::vector<std::size_t>> members_;
  std::vector<Placed> all_;
};

bool has_cleared(Packer& packer) {
  constexpr int max_rounds = 5000;
  for (int round = 0; round < max_rounds; ++round) {
    if (packer.relax()) return true;
  }
  return false;
}

/// The pair distribution near contact relaxes more slowly the denser they are.
void equilibrate(Packer& packer, double fraction, double largest_radius) {
  constexpr double best_acceptance = 0.4;
  const auto sweeps = static_cast<int>(20 + 1500 * fraction * fraction);
  double stride = 0.1 * largest_radius;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double acceptance = packer.shuffle(stride);
    // A stride that followed the state to the end would bias it.
    if (2 * sweep < sweeps) stride = std::min(stride * (1 + acceptance - best_acceptance), 2 * largest_radius);
  }
}

}  // namespace

void pack(const Domain& domain, const PackingRules& rules, std::vector<Particle>& particles) {
  constexpr double densest = 0.6;
  require(domain.dimensions == 2 || domain.dimensions == 3, "domain.dimensions must be 2 or 3, not {}",
          domain.dimensions);
  require(!particles.empty(), "a packing needs at least one particle");
  double fraction = 0;
  double largest = 0;
  for (const Particle& particle : particles) {
    require(!particle.spheres.empty(), "a packed particle has no sphere");
    const BodyShape hull = hull_of(particle);
    require_positive(hull.least(), "the radius of the packed spheres");
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      const double half_width = domain.periodic[axis] ? hull.bound() : (rules.turns ? hull.least() : hull.extent(axis));
      require(domain.cells[axis] >= 2 * (half_width + rules.clearance), "particles of radius {} do not fit in {} cells",
              half_width, domain.cells[axis]);
    }
    largest = std::max(largest, hull.bound());
    fraction += volume_of(particle, domain.dimensions) / static_cast<double>(domain.box().size());
  }

  Packer packer(domain, rules, largest, particles.size());
  for (std::size_t i = 0; i < particles.size() && fraction <= densest; ++i) packer.drop(hull_of(particles[i]));
  require(fraction <= densest && has_cleared(packer),
          "{} particles of radius {:g} cannot be packed at random into {:.0f} % of the domain: take fewer, or a larger "
          "domain",
          particles.size(), largest, 100 * fraction);
  equilibrate(packer, fraction, largest);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Placed& placed = packer.all()[i];
    particles[i].position = placed.center;
    if (!placed.hull.is_round) particles[i].orientation = placed.hull.orientation;
  }
}

}  // namespace viscolb::detail
