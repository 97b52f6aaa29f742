// How far the image above a sheared domain has slid along x.
#pragma once

#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

class ShearClock {
 public:
  explicit ShearClock(const Settings& settings) : speed_(settings.frozen ? 0 : settings.domain.velocity_jump()) {}

  double at(double time) const { return start_ + speed_ * time; }

  /// The fluid sees the offset move in the same jumps as the particles' cells, so that a particle's two parts stay
  /// together.
  double shown() const { return shown_; }
  void show(double time) { shown_ = at(time); }

  void transfer(Archive& archive, Index step) {
    double now = at(static_cast<double>(step));
    archive.scalars("shear_offset", start_, shown_, now);
  }

  /// Goes on from where another run ended.
  void seed(Archive& archive) {
    double its_start = 0;
    if (archive.has("shear_offset")) archive.scalars("shear_offset", its_start, shown_, start_);
  }

 private:
  double speed_;
  double start_ = 0;
  double shown_ = 0;
};

}  // namespace viscolb::detail
