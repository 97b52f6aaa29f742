// A solvent whose viscosity follows its shear rate at once.
#pragma once

namespace viscolb {

/// With the shear rate γ̇ = √(2 D:D). The fluid's `solvent_viscosity` is η_∞, the value at an infinite rate.
struct Thinning {
  enum class Law {
    /// η = η_∞ + (η₀ − η_∞)(1 + (kγ̇)^a)^((n − 1)/a)
    carreau_yasuda,
    /// η = min(η₀, η_∞ + τ_y/γ̇ + K γ̇^(n − 1))
    herschel_bulkley
  };

  /// The arguments are η₀, k, n and a.
  static Thinning carreau_yasuda(double zero_shear_viscosity, double time_constant, double index,
                                 double transition = 2) {
    return {Law::carreau_yasuda, zero_shear_viscosity, index, time_constant, transition, 0, 0};
  }
  /// The arguments are η₀, τ_y, K and n.
  static Thinning herschel_bulkley(double zero_shear_viscosity, double yield_stress, double consistency, double index) {
    return {Law::herschel_bulkley, zero_shear_viscosity, index, 0, 0, yield_stress, consistency};
  }

  Law law;
  double zero_shear_viscosity;
  double index;
  double time_constant;
  double transition;
  double yield_stress;
  double consistency;
};

}  // namespace viscolb
