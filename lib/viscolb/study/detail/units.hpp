// What a cell, a step and the lattice's density are in the user's units. Each function gives the user's value of one
// lattice unit. In a planar flow, forces, torques and flow rates are per unit of depth.
#pragma once

#include <cmath>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

struct Units {
  bool is_si = false;
  int dimensions = 3;
  double length = 1;
  double time = 1;
  double density = 1;
  /// Of the domain's lower corner.
  Vec3 origin{};

  double speed() const { return length / time; }
  double rate() const { return 1 / time; }
  double volume() const { return std::pow(length, dimensions); }
  double flow_rate() const { return volume() / time; }
  double viscosity() const { return density * length * speed(); }
  double stress() const { return density * speed() * speed(); }
  double force_density() const { return stress() / length; }
  double force() const { return force_density() * volume(); }
  double torque() const { return force() * length; }

  Vec3 position(const Vec3& in_cells) const { return origin + length * in_cells; }

  /// What was meant as a whole or a half number of cells comes out as exactly that, so that round-off cannot decide
  /// which side of a surface a cell is on.
  double cells(double user_length) const {
    constexpr double grain = 1 << 20;
    const double value = user_length / length;
    const double round = std::rint(value * grain) / grain;
    return std::abs(value - round) < 1e-11 ? round : value;
  }

  Vec3 cells(const Vec3& lengths) const { return {cells(lengths[0]), cells(lengths[1]), cells(lengths[2])}; }
  Vec3 cell_position(const Vec3& user_position) const { return cells(user_position - origin); }
};

}  // namespace viscolb::detail::study
