#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/outside.hpp>

namespace viscolb::detail {

Outside::Outside(const Domain& domain, Openings openings) : domain_(domain), openings_(std::move(openings)) {
  for (const Face face : openings_.symmetry_planes) {
    require_usable(face, "a symmetry plane");
    is_mirror_[static_cast<int>(face)] = true;
  }
  for (const Inlet& inlet : openings_.inlets) require_usable(inlet.face, fmt::format("inlet '{}'", inlet.name));
  for (const Outlet& outlet : openings_.outlets) require_usable(outlet.face, fmt::format("outlet '{}'", outlet.name));
  for (int face = 0; face < 2 * domain.dimensions && !openings_.empty(); ++face) {
    require_no_overlap(static_cast<Face>(face));
  }
}

void Outside::require_usable(Face face, const std::string& what) const {
  // The halo is two cells deep, and each of them mirrors a cell of the domain.
  constexpr int min_cells = 2;
  const int axis = axis_of(face);
  require(static_cast<int>(face) >= 0 && axis < domain_.dimensions, "{} lies on a face that the domain does not have",
          what);
  require(!domain_.periodic[axis], "{} lies on face {}, which is periodic", what, name_of(face));
  require(domain_.cells[axis] >= min_cells, "{} needs {} cells or more across face {}", what, min_cells, name_of(face));
  require(!is_mirror_[static_cast<int>(face)], "{} lies on face {}, which is a symmetry plane already", what,
          name_of(face));
}

void Outside::require_no_overlap(Face face) const {
  for_each_cell(cells_at(face, domain_), [&](const Cell& cell) {
    const std::string* first = nullptr;
    const auto claim = [&](const auto& opening) {
      if (!opens(opening, face, cell)) return;
      if (first != nullptr) {
        throw InputError(fmt::format("'{}' and '{}' overlap on face {}: give each a region of its own", *first,
                                     opening.name, name_of(face)));
      }
      first = &opening.name;
    };
    std::for_each(openings_.inlets.begin(), openings_.inlets.end(), claim);
    std::for_each(openings_.outlets.begin(), openings_.outlets.end(), claim);
  });
}

template <class Opening>
bool Outside::opens(const Opening& opening, Face face, const Cell& cell) const {
  if (opening.face != face) return false;
  return !opening.region || opening.region->contains(center_of_face(domain_, cell, face));
}

template <class Opening>
int Outside::find(const std::vector<Opening>& openings, Face face, const Cell& cell) const {
  for (std::size_t i = 0; i < openings.size(); ++i) {
    if (opens(openings[i], face, cell)) return static_cast<int>(i);
  }
  return Continuation::none;
}

Continuation Outside::continuation(const Vec3& point) const {
  Continuation result{point};
  if (openings_.empty()) return result;
  const auto for_each_face_passed = [&](const auto& visit) {
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      if (point[axis] < 0) visit(face_of(axis, 0), axis, 0.0);
      if (point[axis] > domain_.cells[axis]) visit(face_of(axis, 1), axis, static_cast<double>(domain_.cells[axis]));
    }
  };
  for_each_face_passed([&](Face face, int axis, double plane) {
    if (!is_mirror_[static_cast<int>(face)]) return;
    result.point[axis] = 2 * plane - point[axis];
    result.parity[axis] = -1;
  });
  const Cell beside = domain_.nearest_cell(result.point);
  for_each_face_passed([&](Face face, int axis, double /*plane*/) {
    const int inlet = find(openings_.inlets, face, beside);
    const int outlet = find(openings_.outlets, face, beside);
    if (inlet == Continuation::none && outlet == Continuation::none) return;
    result.point[axis] = beside[axis] + 0.5;
    result.inlet = std::max(result.inlet, inlet);
    result.outlet = std::max(result.outlet, outlet);
    if (outlet != Continuation::none) result.inwards -= normal_of(face);
  });
  if (result.inlet != Continuation::none) result.outlet = Continuation::none;
  return result;
}

}  // namespace viscolb::detail
