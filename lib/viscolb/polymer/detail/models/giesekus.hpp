// Giesekus (1982): Hookean dumbbells whose drag is anisotropic.
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

struct Giesekus : LawDefaults {
  static constexpr bool needs_out_of_plane = false;
  double mobility;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    return strain + V(mobility) * square(strain);
  }
};

inline ModelKind giesekus_kind() {
  return {"giesekus",
          {{"mobility", "Mobility α", Interval::closed(0, 1), 0.1}},
          [](const char* name, const std::vector<double>& values) {
            return make_model(name, Giesekus{{}, values[0]});
          }};
}

inline const Registration<ModelKind> giesekus_entry(giesekus_kind());

}  // namespace viscolb::detail
