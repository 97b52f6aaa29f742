// One mode under a uniform velocity gradient, solved on the host with the law that the kernels use.
#pragma once

#include <complex>
#include <deque>
#include <optional>
#include <vector>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

enum class Deformation {
  /// u = rate × (y, 0, 0)
  shear,
  /// u = rate × (x, −y, 0)
  planar_extension,
  /// u = rate × (x, −y/2, −z/2)
  uniaxial_extension
};

class HomogeneousFlow {
 public:
  explicit HomogeneousFlow(PolymerMode mode, Deformation deformation = Deformation::shear);

  /// At a rate that is not negative. Empty if the stress grows without bound, or never settles.
  std::optional<Tensor3> steady_stress(double rate);
  /// The same in shear at any rate. Throws InputError if there is none.
  Tensor3 shear_stress(double rate);
  /// τ_xy over the rate. That of a yield stress is cut off at 10⁴ η_p.
  double viscosity(double rate);

  /// At rising times after the flow has started from rest.
  std::vector<Tensor3> start_up(double rate, const std::vector<double>& times) const;
  /// G′ + iG″ in shear, at a vanishing amplitude.
  std::complex<double> modulus(double frequency) const;

 private:
  // From here on, times are in units of λ and stresses in those of the modulus. Any such stress has a strain within
  // the model's bounds, which makes it the safer unknown.
  Tensor3 strain_rate(double weissenberg, const Tensor3& strain) const;
  /// A step of backward Euler, by Newton's method. One of infinite length leads to a steady state.
  std::optional<Tensor3> step(double weissenberg, const Tensor3& stress, double length) const;
  std::optional<Tensor3> settle(double weissenberg, Tensor3 stress) const;
  /// The rung that is nearest to a Weissenberg number. The ladder ends below at the cut-off of viscosity().
  int rung_for(double weissenberg);

  PolymerMode mode_;
  Gradient<double, 3> pattern_{};
  /// Steady states at a geometric series of Weissenberg numbers, each found from the one beside it.
  std::deque<std::optional<Tensor3>> ladder_;
  int lowest_rung_ = 0;
  /// Below the floor, the stress is taken to be in proportion to the rate.
  bool has_floor_ = false;
};

}  // namespace viscolb::detail
