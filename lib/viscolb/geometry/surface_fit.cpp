#include <viscolb/core/dense.hpp>
#include <viscolb/geometry/surface_fit.hpp>

namespace viscolb::detail {
namespace {

/// Visits the offsets, but for zero, whose squared length is at most `reach_squared`.
template <class Visitor>
void for_each_offset(int dimensions, int reach_squared, const Visitor& visit) {
  const int reach = reach_squared < 4 ? 1 : 2;
  const Cell corner{reach, reach, dimensions == 3 ? reach : 0};
  for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& offset) {
    if (offset != Cell{} && dot(offset, offset) <= reach_squared) visit(offset);
  });
}

constexpr int basis_size = 10;
using Basis = Vector<double, basis_size>;

Basis basis_at(const Vec3& p, const Vec3& normal) {
  // The squares of a symmetric tensor's components add up alike in every frame only with this factor.
  const double mixed = std::sqrt(2.0);
  return {p[0],
          p[1],
          p[2],
          p[0] * p[0],
          p[1] * p[1],
          p[2] * p[2],
          mixed * p[0] * p[1],
          mixed * p[1] * p[2],
          mixed * p[0] * p[2],
          std::pow(dot(p, normal), 3)};
}

}  // namespace

// A link c that meets the plane at the fraction q has c·m = 1/q, where m points at the plane and is 1/distance long.
Vec3 offset_from_wall(const CellMap& map, const Cell& cell) {
  constexpr double against_singularity = 1e-9;
  Vector<Vector<double, 4>, 3> rows{};
  for (int i = 0; i < 3; ++i) rows[i][i] = against_singularity;
  for_each_offset(map.layout().domain.dimensions, 2, [&](const Cell& c) {
    if (map.is_fluid(cell + c)) return;
    Vector<double, 4> equation = convert<double, 4>(c);
    equation[3] = 1 / map.hit(cell, c).fraction;
    for (int i = 0; i < 3; ++i) rows[i] += equation[i] * equation;
  });
  solve_in_place(rows);
  const Vec3 m{rows[0][3], rows[1][3], rows[2][3]};
  // A cell that touches the wall is no further from it than one.
  constexpr double furthest = 1.1;
  return norm(m) * furthest > 1 ? (-1 / dot(m, m)) * m : Vec3{};
}

std::vector<GradientTerm> fit_gradient(const CellMap& map, const Cell& cell, const Vec3& from_wall) {
  const int dimensions = map.layout().domain.dimensions;
  const Vec3 normal = (1 / norm(from_wall)) * from_wall;
  // Terms beyond the linear ones that the neighbours leave open stay zero.
  constexpr double reluctance = 0.0025;
  Vector<Vector<double, basis_size + 3>, basis_size> rows{};
  for (int i = 0; i < basis_size; ++i) rows[i][i] = i < dimensions ? 0 : reluctance;
  for (int axis = 0; axis < dimensions; ++axis) rows[axis][basis_size + axis] = 1;

  std::vector<std::pair<Cell, Basis>> neighbors;
  for_each_offset(dimensions, 5, [&](const Cell& offset) {
    const Vec3 p = convert<double, 3>(offset);
    const bool is_behind_wall = dot(offset, offset) > 1 && dot(p + from_wall, normal) < -0.5;
    if (is_behind_wall || !map.is_fluid(cell + offset)) return;
    const Basis basis = basis_at(p, normal);
    const Basis weighted = (1 / (dot(p, p) * dot(p, p))) * basis;
    for (int i = 0; i < basis_size; ++i) rows[i] += weighted[i] * convert<double, basis_size + 3>(basis);
    neighbors.emplace_back(offset, weighted);
  });
  solve_in_place(rows);

  std::vector<GradientTerm> terms;
  double gain = 0;
  for (const auto& [offset, weighted] : neighbors) {
    Vec3 weight{};
    for (int i = 0; i < 3 * basis_size; ++i) weight[i % 3] += weighted[i / 3] * rows[i / 3][basis_size + i % 3];
    terms.push_back({map.layout().shift(offset), weight});
    gain += norm(weight);
  }
  // A one-sided cubic has 5, and a fit that is far beyond that rests on too few cells.
  constexpr double highest_gain = 10;
  return gain < highest_gain ? terms : std::vector<GradientTerm>{};
}

}  // namespace viscolb::detail
