#include <algorithm>
#include <viscolb/geometry/detail/rim.hpp>

namespace viscolb::detail {
namespace {

/// Adds the slivers in the square between the centres of four cells, by the polygon through the walls' crossings. This
/// cell takes its own share. `add(direction, area)` books one to a link.
template <class Adder>
void add_slivers(const CellMap& map, const Cell& cell, const Cell& a, const Cell& b, const Adder& add) {
  const auto fraction = [&](const Cell& from, const Cell& step) { return map.fraction_in_fluid(cell + from, step); };
  const bool a_is_fluid = map.is_fluid(cell + a);
  const bool b_is_fluid = map.is_fluid(cell + b);
  if (!a_is_fluid && !b_is_fluid) {
    const double diagonal = map.is_open(cell, a + b) ? 0.5 : fraction({}, a + b);
    for (const Cell& side : {a, b}) add(side, diagonal * fraction({}, side) / 2 - 0.125);
  } else if (map.is_fluid(cell + a + b)) {
    return;
  } else if (a_is_fluid && b_is_fluid) {
    add(a + b, 0.25 - (1 - fraction({}, a + b)) * (2 - fraction(a, b) - fraction(b, a)) / 2);
  } else {
    const Cell along = a_is_fluid ? a : b;
    const Cell across = a + b - along;
    const double near = fraction({}, across);
    const double far = fraction(along, across);
    // The diagonal's crossing shows how the wall bulges beyond the chord, in a parabola.
    const double diagonal = fraction({}, a + b);
    const double bulge =
        (diagonal - near - diagonal * (far - near)) / (12 * std::max(diagonal * (1 - diagonal), 0.125));
    add(across, (3 * near + far) / 8 + bulge - 0.25);
  }
}

}  // namespace

std::vector<RimPiece> rim_of(const CellMap& map, const Cell& cell, Face face) {
  const Domain& domain = map.layout().domain;
  std::vector<RimPiece> pieces;
  const auto add = [&](const Cell& direction, double area) {
    if (area == 0) return;
    const WallHit hit = map.hit(cell, direction);
    // A user's profile need not exist inside the wall.
    const double reach = hit.fraction < 0.5 ? (1 - 1e-6) * hit.fraction : (hit.fraction + 0.5) / 2;
    pieces.push_back({area, center_of_face(domain, cell, face) + reach * convert<double, 3>(direction), hit});
  };
  std::vector<Cell> sides;
  for (int i = 0; i < 2 * domain.dimensions; ++i) {
    if (i / 2 != axis_of(face)) sides.push_back(face_normal(i / 2, i % 2));
  }
  for (const Cell& side : sides) {
    if (map.is_fluid(cell + side)) continue;
    add(side, 1.0 / 6 + (domain.dimensions == 2 ? map.fraction_in_fluid(cell, side) - 0.5 : 0));
  }
  for (int square = 0; square < 4 && domain.dimensions == 3; ++square) {
    add_slivers(map, cell, sides[square % 2], sides[2 + square / 2], add);
  }
  return pieces;
}

std::vector<RimArea> rim_areas(const CellMap& map) {
  const Domain& domain = map.layout().domain;
  const Openings& openings = map.outside().openings();
  std::vector<RimArea> areas;
  for (const bool at_inlets : {true, false}) {
    for (const Cell& cell : map.cells_near_walls()) {
      for (int i = 0; i < 2 * domain.dimensions && !openings.empty(); ++i) {
        const auto face = static_cast<Face>(i);
        if (!cells_at(face, domain).contains(cell) || !map.is_fluid(cell + normal_of(face))) continue;
        const Continuation beyond = map.continuation(cell + normal_of(face));
        const int opening = at_inlets ? beyond.inlet : beyond.outlet;
        if (opening == Continuation::none) continue;
        for (const RimPiece& piece : rim_of(map, cell, face)) {
          areas.push_back({cell, opening + (at_inlets ? 0 : static_cast<int>(openings.inlets.size())),
                           -piece.area * convert<double, 3>(normal_of(face)), normal_of(face), piece.point,
                           piece.wall});
        }
      }
    }
  }
  return areas;
}

std::vector<Signal> sliding_slivers(const CellMap& map, int axis) {
  std::vector<Signal> fluxes;
  for (const Cell& cell : map.cells_near_walls()) {
    for (int face = 0; face < 2 * map.layout().domain.dimensions; ++face) {
      const Cell side = face_normal(face / 2, face % 2);
      if (face / 2 == axis || map.is_fluid(cell + side)) continue;
      const WallHit hit = map.hit(cell, side);
      if (hit.fraction == 0.5 || !map.slides(hit.wall)) continue;
      fluxes.emplace_back([hit, axis, modulation = map.walls()[hit.wall - 1].modulation](double time) {
        return (hit.fraction - 0.5) *
               (hit.velocity_at ? hit.velocity_at(time)[axis] : value_of(modulation, time) * hit.velocity[axis]);
      });
    }
  }
  return fluxes;
}

}  // namespace viscolb::detail
