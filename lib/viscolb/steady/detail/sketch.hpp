// A flow's velocity, pressure and stress in some thousand cells, which stand in for all of them in norms and least
// squares. Every rank has the same list, so nothing that follows from it depends on the ranks or the threads.
#pragma once

#include <viscolb/simulation/detail/engine.hpp>

namespace viscolb::detail {

class Sketch {
 public:
  explicit Sketch(const Engine& engine);

  /// Sets the units from the present flow, so that its own norm is about 1.
  void weigh();
  std::vector<double> read() const;

 private:
  const Engine& engine_;
  std::vector<Cell> cells_;
  double per_velocity_ = 0;
  double per_pressure_ = 0;
  /// By cell, since the stress at a wall may be a thousand times the mean.
  std::vector<double> per_stress_;
};

std::vector<double> difference(std::vector<double> a, const std::vector<double>& b);
double length_of(const std::vector<double>& values);

}  // namespace viscolb::detail
