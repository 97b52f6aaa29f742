// This rank's part of the solution on the host, from which the output fields are derived.
#pragma once

#include <viscolb/simulation/simulation.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

struct VelocityGradient {
  /// along[i][j] is ∂u_j/∂x_i.
  Vector<Vec3, 3> along{};

  Vec3 curl() const { return {along[1][2] - along[2][1], along[2][0] - along[0][2], along[0][1] - along[1][0]}; }
  /// √(2 D:D), with the rate of strain D.
  double shear_rate() const;
};

class FieldSource {
 public:
  FieldSource(const Simulation& simulation, const Units& units)
      : simulation_(simulation), units_(units), own_(simulation.local_fields()) {}

  const Settings& settings() const { return simulation_.settings(); }
  const Units& units() const { return units_; }
  const Box& box() const { return own_.box; }

  /// In lattice units.
  const CellState& operator[](const Cell& cell) const { return own_[cell]; }
  /// In the order of Box::offset().
  std::vector<Tensor3> conformations(std::size_t mode) const;

  /// Gets the cells beyond each face of the box, which velocity_gradient() needs. All ranks call it together.
  void fetch_halo();

  /// In the user's units, and 0 in a solid. The differences are of second order, and one-sided beside solids and faces.
  VelocityGradient velocity_gradient(const Cell& cell) const;

 private:
  /// Null unless that cell is fluid.
  const Vec3* velocity_beside(Cell cell, int axis, int offset) const;

  const Simulation& simulation_;
  const Units& units_;
  Fields own_;
  /// By face.
  std::vector<Fields> halo_;
};

}  // namespace viscolb::detail::study
