// Phan-Thien and Tanner (1977), and its exponential form (Phan-Thien 1978), without slip.
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

struct PhanThienTanner : LawDefaults {
  static constexpr bool needs_out_of_plane = false;
  double epsilon;
  bool is_exponential;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    const V stretch = V(epsilon) * trace(strain);
    return (is_exponential ? exp(stretch) : V(1) + stretch) * strain;
  }
};

template <bool IsExponential>
ModelKind ptt_kind() {
  return {IsExponential ? "ptt-exponential" : "ptt-linear",
          {{"epsilon", "Extensibility parameter ε", Interval::closed(0, 1), 0.25}},
          [](const char* name, const std::vector<double>& values) {
            return make_model(name, PhanThienTanner{{}, values[0], IsExponential});
          }};
}

inline const Registration<ModelKind> ptt_linear_entry(ptt_kind<false>());
inline const Registration<ModelKind> ptt_exponential_entry(ptt_kind<true>());

}  // namespace viscolb::detail
