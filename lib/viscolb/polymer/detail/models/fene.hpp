// Finitely extensible dumbbells: FENE-P, and FENE-CR (Chilcott & Rallison 1988).
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

/// Springs of the stiffness f = (L² − 3)/(L² − tr C). Peterlin's closure has the stress f C − 1, and Chilcott and
/// Rallison's has f (C − 1).
template <bool Peterlin>
struct Fene : LawDefaults {
  static constexpr bool needs_out_of_plane = Peterlin;
  double extensibility;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    return stress(strain);
  }

  template <class V>
  VISCOLB_INLINE Tensor<V> stress(const Tensor<V>& strain) const {
    const V extra = stiffening(strain);
    return plus_identity((V(1) + extra) * strain, Peterlin ? extra : V(0));
  }

  template <class V>
  VISCOLB_INLINE Tensor<V> strain(const Tensor<V>& stress) const {
    const V extra = trace(stress) * V(1 / (Peterlin ? extensibility : extensibility - 3));
    return (V(1) / (V(1) + extra)) * plus_identity(stress, Peterlin ? -extra : V(0));
  }

  /// Makes the stiffness implicit, by dividing what it multiplies by 1 + step × (f − f_previous). That is a quadratic
  /// in the change of f, whose root always has tr C < L². It leaves a steady state alone.
  template <class V>
  VISCOLB_INLINE Tensor<V> confine(const Tensor<V>& next, const Tensor<V>& previous, const V& step) const {
    constexpr double trace_at_rest = Peterlin ? 3 : 0;
    const V stiffness = V(1) + stiffening(previous);
    const V a = step * V(extensibility - 3 + trace_at_rest);
    const V b = V(extensibility - 3) - trace(next) + step * stiffness * (V(trace_at_rest) + trace(previous));
    const V c = stiffness * (trace(next) - trace(previous));
    const V root = sqrt(b * b + V(4) * a * c);
    const auto rising = b > V(0);
    const V shrink = step * select(rising, V(2) * c, root - b) / select(rising, root + b, V(2) * a);
    return (V(1) / (V(1) + shrink)) * plus_identity(next, Peterlin ? -shrink : V(0));
  }

 private:
  /// f − 1. Round-off may bring the trace to the bound, which must not make it infinite or negative.
  template <class V>
  VISCOLB_INLINE V stiffening(const Tensor<V>& strain) const {
    constexpr double min_slack = 1e-6;
    return trace(strain) / max(V(extensibility - 3) - trace(strain), V(min_slack * (extensibility - 3)));
  }
};

template <bool Peterlin>
ModelKind fene_kind() {
  return {Peterlin ? "fene-p" : "fene-cr",
          {{"extensibility", "Bound L² on the conformation's trace", Interval::above(3), 100}},
          [](const char* name, const std::vector<double>& values) {
            return make_model(name, Fene<Peterlin>{{}, values[0]});
          }};
}

inline const Registration<ModelKind> fene_p_entry(fene_kind<true>());
inline const Registration<ModelKind> fene_cr_entry(fene_kind<false>());

}  // namespace viscolb::detail
