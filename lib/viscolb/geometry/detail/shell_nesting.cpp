#include <algorithm>
#include <numeric>
#include <set>
#include <viscolb/geometry/detail/bounds_tree.hpp>
#include <viscolb/geometry/detail/shell_nesting.hpp>

namespace viscolb::detail {
namespace {

/// In cells. Surfaces that are closer than this touch.
constexpr double contact_gap = 1e-5;

Bounds bounds_of(const Triangle& t) { return Bounds::of(t[0]) | Bounds::of(t[1]) | Bounds::of(t[2]); }

class Shells {
 public:
  Shells(const std::vector<Triangle>& triangles, const MeshTopology& topology, const TriangleTree& tree)
      : bounds(topology.shells.size()),
        triangles_(triangles),
        topology_(topology),
        tree_(tree),
        members_(bounds.size()),
        volumes_(bounds.size()) {
    for (int i = 0; i < static_cast<int>(triangles.size()); ++i) {
      const Triangle& t = triangles[i];
      const int shell = topology.shell_of_triangle[i];
      members_[shell].push_back(i);
      bounds[shell] |= bounds_of(t);
      volumes_[shell] += dot(t[0] - triangles[members_[shell].front()][0], cross(t[1] - t[0], t[2] - t[0]));
    }
  }

  std::vector<Bounds> bounds;

  /// A mesh that is made from a solid has its hollows facing the other way, and they may touch its outside.
  bool is_hollow_of(int inner, int outer) const {
    const auto is_oriented = [&](int shell) { return topology_.shells[shell].is_oriented; };
    if (!is_oriented(inner) || !is_oriented(outer) || volumes_[inner] * volumes_[outer] >= 0 ||
        std::abs(volumes_[inner]) >= (1 - 1e-9) * std::abs(volumes_[outer]))
      return false;
    constexpr std::size_t samples = 32;
    for (std::size_t i = 0; i < members_[inner].size(); i += 1 + members_[inner].size() / samples) {
      const Triangle& t = triangles_[members_[inner][i]];
      const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
      if (norm(normal) == 0) continue;
      if (!contains(outer, (1.0 / 3) * (t[0] + t[1] + t[2]) -
                               (std::copysign(contact_gap, volumes_[inner]) / norm(normal)) * normal))
        return false;
    }
    return true;
  }

  /// A shell that may lie within another does so unless their surfaces meet.
  bool may_lie_within(int inner, int outer) const {
    return bounds[outer].holds(bounds[inner].widened(contact_gap)) &&
           contains(outer, triangles_[members_[inner].front()][0]);
  }

  /// The pairs of shells whose surfaces meet near some places, with the lower number first.
  std::set<std::pair<int, int>> meetings(const BoundsTree& places) const {
    std::set<std::pair<int, int>> pairs;
    for (std::size_t i = 0; i < triangles_.size(); ++i) {
      const Triangle& t = triangles_[i];
      bool is_near = false;
      places.for_each_meeting(bounds_of(t), [&](int /*place*/) { is_near = true; });
      for (int corner = 0; corner < 3 && is_near; ++corner) {
        const Vec3 side = t[(corner + 1) % 3] - t[corner];
        if (norm(side) == 0) continue;
        for (const Piercing& piercing :
             tree_.pierce(t[corner], side, -contact_gap / norm(side), 1 + contact_gap / norm(side)))
          pairs.insert(std::minmax(topology_.shell_of_triangle[i], topology_.shell_of_triangle[piercing.triangle]));
      }
    }
    return pairs;
  }

 private:
  /// A line may leave an open shell through a hole, so there the three axes vote.
  bool contains(int shell, const Vec3& point) const {
    int votes = 0;
    for (int axis = 0; axis < (topology_.shells[shell].is_open ? 3 : 1); ++axis) {
      Vec3 direction{};
      direction[axis] = 1;
      EnteredShells entered(topology_);
      for (const Piercing& piercing : tree_.pierce(point, direction, 0, bounds[shell].upper[axis] - point[axis] + 1)) {
        if (topology_.shell_of_triangle[piercing.triangle] == shell) entered.pass(piercing);
      }
      votes += entered.entries().empty() ? -1 : 1;
    }
    return votes > 0;
  }

  const std::vector<Triangle>& triangles_;
  const MeshTopology& topology_;
  const TriangleTree& tree_;
  std::vector<std::vector<int>> members_;
  /// Six times the signed volume, which is negative if the triangles face inwards.
  std::vector<double> volumes_;
};

std::vector<std::vector<int>> find_containers(const Shells& shells) {
  std::vector<std::vector<int>> containers(shells.bounds.size());
  std::vector<std::pair<int, int>> candidates;
  std::vector<Bounds> places;
  const BoundsTree tree(shells.bounds);
  for (int inner = 0; inner < static_cast<int>(containers.size()); ++inner) {
    const Bounds& bounds = shells.bounds[inner];
    tree.for_each_meeting(bounds, [&](int outer) {
      if (outer == inner || !shells.bounds[outer].widened(contact_gap).holds(bounds)) return;
      if (shells.is_hollow_of(inner, outer)) return containers[inner].push_back(outer);
      if (!shells.may_lie_within(inner, outer)) return;
      candidates.emplace_back(inner, outer);
      places.push_back(bounds.widened(contact_gap));
    });
  }
  if (!candidates.empty()) {
    const std::set<std::pair<int, int>> meetings = shells.meetings(BoundsTree(places));
    for (const auto& [inner, outer] : candidates) {
      if (meetings.count(std::minmax(inner, outer)) == 0) containers[inner].push_back(outer);
    }
  }
  for (std::vector<int>& around : containers) std::sort(around.begin(), around.end());
  return containers;
}

}  // namespace

// The winding number also unites the parts of a shell that passes through itself, but needs them to face alike.
void EnteredShells::pass(const Piercing& piercing) {
  const int shell = topology_.shell_of_triangle[piercing.triangle];
  const auto entry =
      std::find_if(entries_.begin(), entries_.end(), [&](const Entry& one) { return one.shell == shell; });
  if (entry == entries_.end()) return entries_.push_back({shell, piercing.sense});
  entry->winding += piercing.sense;
  if (entry->winding == 0 || !topology_.shells[shell].is_oriented) entries_.erase(entry);
}

ShellNesting::ShellNesting(const std::vector<Triangle>& triangles, const MeshTopology& topology,
                           const TriangleTree& tree)
    : containers_(1), is_cavity_(topology.shells.size()) {
  if (topology.shells.size() == 1) return;
  containers_ = find_containers(Shells(triangles, topology, tree));
  // Bodies and cavities alternate from the outside inwards. Each round settles one more level.
  std::vector<std::size_t> levels(containers_.size());
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (std::size_t shell = 0; shell < levels.size(); ++shell) {
      for (const int outer : containers_[shell]) {
        if (levels[shell] > levels[outer] || levels[outer] >= levels.size()) continue;
        levels[shell] = levels[outer] + 1;
        has_changed = true;
      }
      is_cavity_[shell] = levels[shell] % 2 == 1;
    }
  }
}

bool ShellNesting::is_solid(const EnteredShells& entered) const {
  using Entry = EnteredShells::Entry;
  const std::vector<Entry>& entries = entered.entries();
  return std::any_of(entries.begin(), entries.end(), [&](const Entry& body) {
    return !is_cavity_[body.shell] && std::none_of(entries.begin(), entries.end(), [&](const Entry& other) {
      const std::vector<int>& around = containers_[other.shell];
      return is_cavity_[other.shell] && std::binary_search(around.begin(), around.end(), body.shell);
    });
  });
}

}  // namespace viscolb::detail
