// What lies beyond the faces of the domain.
#pragma once

#include <vector>
#include <viscolb/geometry/openings.hpp>
#include <viscolb/grid/detail/layout.hpp>

namespace viscolb::detail {

/// How a point outside the domain continues what is inside.
struct Continuation {
  static constexpr int none = -1;

  /// The point that it stands for. That is still outside along the axes whose faces are closed.
  Vec3 point;
  /// −1 along the axes whose symmetry planes lie in between.
  Cell parity{1, 1, 1};
  /// The opening that lies in between. In a corner an inlet counts before an outlet.
  int inlet = none;
  int outlet = none;
  /// Back through the outlets.
  Cell inwards{};

  /// That of the point. It is not wrapped, and may lie in the halo.
  Cell cell() const { return convert<int, 3>(Vec3{std::floor(point[0]), std::floor(point[1]), std::floor(point[2])}); }

  template <class T>
  Vector<T, 3> mirrored(const Vector<T, 3>& v) const {
    return {parity[0] * v[0], parity[1] * v[1], parity[2] * v[2]};
  }
};

class Outside {
 public:
  /// Throws InputError if the openings do not fit the domain, or overlap.
  Outside(const Domain& domain, Openings openings);

  const Domain& domain() const { return domain_; }
  const Openings& openings() const { return openings_; }

  /// Mirrors the point at symmetry planes, and draws it back through openings to the nearest cell centres, so that a
  /// channel runs straight on. It does not wrap the point.
  Continuation continuation(const Vec3& point) const;

 private:
  /// The index of the first that is open beside this cell.
  template <class Opening>
  int find(const std::vector<Opening>& openings, Face face, const Cell& cell) const;
  template <class Opening>
  bool opens(const Opening& opening, Face face, const Cell& cell) const;
  void require_usable(Face face, const std::string& what) const;
  void require_no_overlap(Face face) const;

  Domain domain_;
  Openings openings_;
  Vector<bool, 6> is_mirror_{};
};

/// The outward normal.
inline Cell normal_of(Face face) { return face_normal(axis_of(face), side_of(face)); }

/// Of a cell that touches this face of the domain.
inline Vec3 center_of_face(const Domain& domain, const Cell& cell, Face face) {
  return domain.center(cell) + 0.5 * convert<double, 3>(normal_of(face));
}

}  // namespace viscolb::detail
