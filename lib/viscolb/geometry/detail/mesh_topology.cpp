#include <algorithm>
#include <numeric>
#include <viscolb/core/detail/disjoint_sets.hpp>
#include <viscolb/core/detail/hash.hpp>
#include <viscolb/geometry/detail/mesh_topology.hpp>

namespace viscolb::detail {
namespace {

/// The number of the vertex at each corner, three to a triangle.
std::vector<int> weld(const std::vector<Triangle>& triangles) {
  constexpr int empty = -1;
  const auto corner_at = [&](std::size_t i) -> const Vec3& { return triangles[i / 3][static_cast<int>(i % 3)]; };
  std::vector<int> vertices(3 * triangles.size());
  std::vector<int> first_corners(vertices.size() + triangles.size(), empty);
  int count = 0;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    std::size_t slot = PointHash{}(corner_at(i)) % first_corners.size();
    while (first_corners[slot] != empty && corner_at(first_corners[slot]) != corner_at(i)) {
      slot = (slot + 1) % first_corners.size();
    }
    if (first_corners[slot] == empty) first_corners[slot] = static_cast<int>(i);
    vertices[i] = first_corners[slot] == static_cast<int>(i) ? count++ : vertices[first_corners[slot]];
  }
  return vertices;
}

/// The sides of the triangles, each numbered as the corner at which it starts.
class Sides {
 public:
  explicit Sides(const std::vector<int>& vertices)
      : vertices_(vertices), starts_(*std::max_element(vertices.begin(), vertices.end()) + 2) {
    // They are sorted by their lower vertex, by counting, which takes linear time.
    const auto count = static_cast<int>(vertices.size());
    for (int side = 0; side < count; ++side) ++starts_[lower(side)];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    sorted_.resize(count);
    for (int side = 0; side < count; ++side) sorted_[--starts_[lower(side)]] = side;
    for (std::size_t vertex = 0; vertex + 1 < starts_.size(); ++vertex) {
      std::sort(sorted_.begin() + starts_[vertex], sorted_.begin() + starts_[vertex + 1],
                [&](int a, int b) { return std::pair(higher(a), a) < std::pair(higher(b), b); });
    }
  }

  /// Calls visit(sides) with those that lie on each edge, in the order of their triangles.
  template <class Visitor>
  void for_each_edge(const Visitor& visit) const {
    std::vector<int> sides;
    for (std::size_t i = 0; i < sorted_.size(); ++i) {
      const int side = sides.emplace_back(sorted_[i]);
      const bool goes_on =
          i + 1 < sorted_.size() && lower(sorted_[i + 1]) == lower(side) && higher(sorted_[i + 1]) == higher(side);
      if (goes_on) continue;
      if (lower(side) != higher(side)) visit(sides);
      sides.clear();
    }
  }

  /// Two triangles that face the same side run along their edge in opposite directions.
  bool are_opposed(int a, int b) const { return vertices_[a] != vertices_[b]; }

 private:
  int end_of(int side) const { return vertices_[side % 3 == 2 ? side - 2 : side + 1]; }
  int lower(int side) const { return std::min(vertices_[side], end_of(side)); }
  int higher(int side) const { return std::max(vertices_[side], end_of(side)); }

  const std::vector<int>& vertices_;
  std::vector<int> starts_;
  std::vector<int> sorted_;
};

/// Joins the triangles in pairs along each edge, so that each set closes if the mesh does.
struct Stitching {
  explicit Stitching(const std::vector<int>& vertices) : sides(vertices), sets(vertices.size() / 3) {
    sides.for_each_edge([&](const std::vector<int>& on_edge) {
      if (on_edge.size() == 2) join(on_edge[0], on_edge[1]);
    });
    const bool is_oriented = unoriented.empty();
    sides.for_each_edge([&](const std::vector<int>& on_edge) {
      if (on_edge.size() != 2) pair_off(on_edge, is_oriented);
    });
  }

  void join(int a, int b) {
    sets.merge(a / 3, b / 3);
    if (!sides.are_opposed(a, b)) unoriented.push_back(a / 3);
  }

  /// Where bodies share an edge, a triangle belongs with one that it is joined to by other edges. Failing that, it
  /// belongs with the next in the file, since bodies are written one after another.
  void pair_off(std::vector<int> waiting, bool is_oriented) {
    const auto join_if = [&](const auto& belong) {
      std::vector<int> left;
      for (const int side : waiting) {
        const auto partner = std::find_if(left.begin(), left.end(), [&](int other) { return belong(other, side); });
        if (partner == left.end()) {
          left.push_back(side);
        } else {
          join(*partner, side);
          left.erase(partner);
        }
      }
      waiting = left;
    };
    const auto may_pair = [&](int a, int b) { return !is_oriented || sides.are_opposed(a, b); };
    join_if([&](int a, int b) { return may_pair(a, b) && sets.are_joined(a / 3, b / 3); });
    join_if(may_pair);
    join_if([](int, int) { return true; });
    if (!waiting.empty()) open.push_back(waiting.front() / 3);
  }

  Sides sides;
  DisjointSets sets;
  /// A triangle at each edge that is so.
  std::vector<int> open;
  std::vector<int> unoriented;
};

}  // namespace

MeshTopology::MeshTopology(const std::vector<Triangle>& triangles, ShellJoints joints) {
  const std::vector<int> vertices = weld(triangles);
  Stitching stitching(vertices);
  open_edges = static_cast<Index>(stitching.open.size());
  for (const int triangle : stitching.open) stitching.sets.merge(triangle, stitching.open.front());
  if (joints == ShellJoints::corners) {
    std::vector<int> triangle_at(vertices.size());
    for (int corner = 0; corner < static_cast<int>(vertices.size()); ++corner)
      triangle_at[vertices[corner]] = corner / 3;
    for (int corner = 0; corner < static_cast<int>(vertices.size()); ++corner)
      stitching.sets.merge(corner / 3, open_edges > 0 ? 0 : triangle_at[vertices[corner]]);
  }
  shell_of_triangle = stitching.sets.numbered();
  shells.resize(*std::max_element(shell_of_triangle.begin(), shell_of_triangle.end()) + 1,
                {false, joints == ShellJoints::edges});
  for (const int triangle : stitching.unoriented) shells[shell_of_triangle[triangle]].is_oriented = false;
  if (open_edges > 0) shells[shell_of_triangle[stitching.open.front()]] = {true, false};
}

}  // namespace viscolb::detail
