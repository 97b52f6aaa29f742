// The solvent's viscosity as a function of its shear rate, for a number or a pack.
#pragma once

#include <viscolb/core/detail/pack.hpp>
#include <viscolb/lb/thinning.hpp>

namespace viscolb::detail {

struct ViscosityLaw {
  double at_infinite_shear;
  bool thins = false;
  Thinning thinning{};

  VISCOLB_INLINE double at_rest() const { return thins ? thinning.zero_shear_viscosity : at_infinite_shear; }

  template <class V>
  VISCOLB_INLINE V operator()(const V& shear_rate) const {
    if (!thins) return V(at_infinite_shear);
    // Its square and its inverse are still finite in single precision.
    constexpr double slowest = 1e-18;
    const V rate = max(shear_rate, V(slowest));
    return thinning.law == Thinning::Law::carreau_yasuda ? carreau_yasuda(rate) : herschel_bulkley(rate);
  }

 private:
  template <class V>
  VISCOLB_INLINE V carreau_yasuda(const V& rate) const {
    const double a = thinning.transition;
    const V reduced = V(thinning.time_constant) * rate;
    // log(1 + x^a), in a form that cannot overflow.
    V logarithm;
    if (a == 2) {
      logarithm = log(V(1) + reduced * reduced);
    } else {
      const V exponent = V(a) * log(reduced);
      logarithm = max(exponent, V(0)) + log(V(1) + exp(-abs(exponent)));
    }
    return V(at_infinite_shear) + V(at_rest() - at_infinite_shear) * exp(V((thinning.index - 1) / a) * logarithm);
  }

  template <class V>
  VISCOLB_INLINE V herschel_bulkley(const V& rate) const {
    const V power = exp(V(thinning.index - 1) * log(rate));
    return min(V(at_infinite_shear) + V(thinning.yield_stress) / rate + V(thinning.consistency) * power, V(at_rest()));
  }
};

}  // namespace viscolb::detail
