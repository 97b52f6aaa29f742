// Fully developed flow along a straight duct, by finite volumes on the cells of one inlet.
#pragma once

#include <viscolb/geometry/detail/inflow.hpp>

namespace viscolb::detail {

/// It solves ∇·(η ∇u) = constant. Each rank does so for the whole cross-section, and all must build theirs together.
///
/// The flow is a sum of parts, each with a factor: first one of unit flow rate between walls at rest, and then for each
/// wall that slides the flow that it drags along, with no net flow rate. Across the duct that is exact for a rotating
/// pipe and for plane shear, and otherwise only smooth.
class DuctFlow {
 public:
  DuctFlow(const CellMap& map, int inlet);

  /// In the order of their parts. One whose velocity is unsteady moves into the domain at a speed of one in its part.
  const std::vector<Owner>& sliding_walls() const { return sliding_walls_; }
  /// Where the sides of the cells meet one of those.
  std::vector<Vec3> points_on(Owner owner) const;

  /// The viscosity is that of the flow with these factors. Returns false if it and the profile do not come to agree.
  bool solve(const std::vector<double>& factors, const FlowCurve& viscosity_at);

  /// At the centre of a cell's face, or half-way between two.
  Vec3 velocity(std::size_t part, const Vec3& point) const;
  Shear shear(std::size_t part, const Cell& cell) const { return gradient(part, numbers_[box_.offset(cell)]); }

 private:
  static constexpr int wall = -1;
  using Values = std::vector<double>;

  /// The component of one wall's velocity that a solution has on its sides. All other walls are at rest.
  struct Drag {
    Owner wall = fluid;
    int component = 0;
  };

  /// A side through which nothing flows has the cell itself as its neighbour.
  struct Side {
    int neighbor;
    double distance;
    /// Only for a wall.
    Owner owner = fluid;
    Vec3 velocity{};
    Vec3 point{};
  };
  using Sides = Vector<Side, 6>;

  struct DuctCell {
    Cell position;
    /// A distance of 0 means that there is fluid.
    Sides walls;
  };

  Cell on_face(Cell cell) const;
  std::vector<DuctCell> gather_cells(const CellMap& map, int inlet) const;
  Sides sides_of(const DuctCell& cell) const;
  static double slope(const Values& speeds, const Drag& drag, std::size_t cell, const Side& side);
  Shear gradient(std::size_t part, std::size_t cell) const;
  Values friction(const Values& speeds, const Drag& drag) const;
  double viscosity_on(std::size_t cell, const Side& side) const;
  void relax(Values& speeds, double force, const Drag& drag, double tolerance) const;
  double update_viscosities(const std::vector<double>& factors, const FlowCurve& viscosity_at);

  Domain domain_;
  Face face_;
  Box box_;
  /// For each cell at the face, its place in the lists below, or `wall`.
  std::vector<int> numbers_;
  std::vector<Sides> sides_;
  std::vector<Owner> sliding_walls_;
  /// By part, and then by component.
  std::vector<Vector<Values, 3>> parts_;
  Values viscosities_;
};

}  // namespace viscolb::detail
