// Saramito (2007): an elastic solid below the yield stress, and Oldroyd-B far above it.
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

struct SaramitoLaw : LawDefaults {
  static constexpr bool needs_out_of_plane = false;
  /// The yield stress over the modulus.
  double yield_strain;

  /// The criterion is that of von Mises, with the deviator in three dimensions for planar flows too.
  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    constexpr double tiny = 1e-30;
    const Tensor<V> deviator = plus_identity(strain, V(-1.0 / 3) * trace(strain));
    const V size = max(sqrt(V(0.5) * trace(square(deviator))), V(yield_strain + tiny));
    return ((size - V(yield_strain)) / size) * strain;
  }
};

inline ModelKind saramito_kind() {
  return {"saramito",
          {{"yield_stress", "Yield stress τ_y", Interval::from(0), 0, true}},
          [](const char* name, const std::vector<double>& values) {
            return make_model(name, SaramitoLaw{{}, values[0]});
          }};
}

inline const Registration<ModelKind> saramito_entry(saramito_kind());

}  // namespace viscolb::detail
