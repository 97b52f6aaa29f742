// Spheres are dropped at random, and overlapping ones pushed apart until none are left. Adding them one by one
// would jam near 38 %.
#include <algorithm>
#include <cmath>
#include <random>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/bins.hpp>
#include <viscolb/particles/packing.hpp>

namespace viscolb {
namespace {

constexpr double clearance = 0.2;

detail::Bins bins_for_packing(const Domain& domain, double radius, Index count) {
  const double per_sphere =
      std::pow(static_cast<double>(domain.box().size()) / static_cast<double>(count), 1.0 / domain.dimensions);
  Cell counts{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto fitting = static_cast<int>(domain.cells[axis] / std::max(2 * (radius + clearance), per_sphere));
    counts[axis] = fitting >= 3 ? fitting : 1;
  }
  return {domain, counts};
}

class Packer {
 public:
  Packer(const Domain& domain, double radius, Index count, std::optional<Shape> allowed)
      : domain_(domain),
        radius_(radius),
        allowed_(std::move(allowed)),
        bins_(bins_for_packing(domain, radius, count)) {}

  bool allows(const Vec3& center) const { return !allowed_ || allowed_->contains(center); }

  /// A sphere that may not go where it is pushed slides along an axis, or stays.
  Vec3 pushed(const Vec3& center, const Vec3& push) const {
    if (const Vec3 whole = confine(center + push); allows(whole)) return whole;
    Vec3 result = center;
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      Vec3 slid = result;
      slid[axis] += push[axis];
      if (allows(confine(slid))) result = confine(slid);
    }
    return result;
  }

  Vec3 confine(Vec3 center) const {
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      if (domain_.periodic[axis]) continue;
      center[axis] = std::clamp(center[axis], radius_ + clearance, domain_.cells[axis] - radius_ - clearance);
    }
    return domain_.wrap_point(center);
  }

  /// One round of pushes. Returns whether none was needed.
  bool relax(std::vector<Vec3>& centers) const {
    std::vector<std::vector<std::size_t>> members(bins_.box().size());
    for (std::size_t i = 0; i < centers.size(); ++i) members[bins_.box().offset(bins_.bin_of(centers[i]))].push_back(i);
    bool clear = true;
    for (std::size_t i = 0; i < centers.size(); ++i) {
      bins_.for_each_around(bins_.bin_of(centers[i]), [&](const Cell& bin) {
        for (const std::size_t j : members[bins_.box().offset(bin)]) {
          if (j < i && separate(centers[i], centers[j])) clear = false;
        }
      });
    }
    return clear;
  }

 private:
  bool separate(Vec3& a, Vec3& b) const {
    const Vec3 apart = domain_.nearest_image(b - a);
    const double distance = norm(apart);
    if (distance >= 2 * radius_ + clearance) return false;
    // Aiming beyond the goal reaches it in a finite number of rounds.
    const Vec3 push =
        distance > 0 ? ((2 * radius_ + 1.5 * clearance - distance) / (2 * distance)) * apart : Vec3{radius_, 0, 0};
    a = pushed(a, -push);
    b = pushed(b, push);
    return true;
  }

  Domain domain_;
  double radius_;
  std::optional<Shape> allowed_;
  detail::Bins bins_;
};

}  // namespace

std::vector<Vec3> random_packing(const Domain& domain, double radius, Index count, std::uint64_t seed,
                                 const std::optional<Shape>& centers_within) {
  using detail::require;
  constexpr int max_rounds = 5000;
  constexpr double densest = 0.6;
  detail::require_positive(radius, "the radius of the packed spheres");
  require(count >= 1, "a packing needs at least one sphere, not {}", count);
  require(domain.dimensions == 2 || domain.dimensions == 3, "domain.dimensions must be 2 or 3, not {}",
          domain.dimensions);
  double fraction = static_cast<double>(count) * detail::volume_of(radius, domain.dimensions);
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    require(domain.cells[axis] >= 2 * (radius + clearance), "spheres of radius {} do not fit in {} cells", radius,
            domain.cells[axis]);
    fraction /= domain.cells[axis];
  }

  if (fraction <= densest) {
    const Packer packer(domain, radius, count, centers_within);
    // The standard fixes this engine's output, but not that of its distributions.
    std::mt19937_64 engine(seed);
    std::vector<Vec3> centers;
    for (Index misses = 0; static_cast<Index>(centers.size()) < count;) {
      constexpr Index max_misses = 100000;
      Vec3 center{};
      for (int axis = 0; axis < domain.dimensions; ++axis) {
        const double margin = domain.periodic[axis] ? 0 : radius + clearance;
        center[axis] =
            margin + std::ldexp(static_cast<double>(engine() >> 11U), -53) * (domain.cells[axis] - 2 * margin);
      }
      misses = packer.allows(center) ? 0 : misses + 1;
      require(misses < max_misses, "found no room for a sphere of radius {} cells", radius);
      if (misses == 0) centers.push_back(center);
    }
    for (int round = 0; round < max_rounds; ++round) {
      if (packer.relax(centers)) return centers;
    }
  }
  throw InputError(
      fmt::format("{} spheres of radius {} cannot be packed at random into {:.0f} % of the domain: take fewer, or a "
                  "larger domain",
                  count, radius, 100 * fraction));
}

}  // namespace viscolb
