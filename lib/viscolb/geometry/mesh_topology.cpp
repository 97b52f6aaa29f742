#include <algorithm>
#include <numeric>
#include <viscolb/core/disjoint_sets.hpp>
#include <viscolb/core/hash.hpp>
#include <viscolb/geometry/mesh_topology.hpp>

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

template <class Visitor>
void for_each_edge(const std::vector<int>& vertices, const Visitor& visit) {
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const auto [lower, higher] = std::minmax(vertices[i], vertices[i % 3 == 2 ? i - 2 : i + 1]);
    if (lower != higher) visit(lower, higher);
  }
}

Index count_open_edges(const std::vector<int>& vertices, int vertex_count) {
  // The edges are sorted by their lower vertex, by counting, which takes linear time.
  std::vector<int> starts(vertex_count + 1);
  for_each_edge(vertices, [&](int lower, int /*higher*/) { ++starts[lower]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> ends(starts.back());
  for_each_edge(vertices, [&](int lower, int higher) { ends[--starts[lower]] = higher; });

  Index open = 0;
  for (int vertex = 0; vertex < vertex_count; ++vertex) {
    const auto last = ends.begin() + starts[vertex + 1];
    auto edge = ends.begin() + starts[vertex];
    for (std::sort(edge, last); edge != last;) {
      const auto next = std::upper_bound(edge, last, *edge);
      open += (next - edge) % 2;
      edge = next;
    }
  }
  return open;
}

}  // namespace

MeshTopology::MeshTopology(const std::vector<Triangle>& triangles) : shell_of_triangle(triangles.size()) {
  const std::vector<int> vertices = weld(triangles);
  const int vertex_count = *std::max_element(vertices.begin(), vertices.end()) + 1;
  open_edges = count_open_edges(vertices, vertex_count);
  // The pieces of an open mesh enclose nothing by themselves, so it counts as one shell.
  shell_count = 1;
  if (open_edges > 0) return;

  DisjointSets shells(vertex_count);
  for_each_edge(vertices, [&](int lower, int higher) { shells.merge(lower, higher); });
  const std::vector<int> shell_of_vertex = shells.numbered();
  shell_count = *std::max_element(shell_of_vertex.begin(), shell_of_vertex.end()) + 1;
  for (std::size_t i = 0; i < triangles.size(); ++i) shell_of_triangle[i] = shell_of_vertex[vertices[3 * i]];
}

}  // namespace viscolb::detail
