// Rolie-Poly (Likhtman & Graham 2003): entangled chains that relax by reptation, retraction and convective constraint
// release, with the exponent δ = −½. The mode's λ is the reptation time.
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

/// Users' programs define a RoliePoly of their own beside `using namespace viscolb`, so this one stays in detail.
struct RoliePolyLaw : LawDefaults {
  /// The reptation time over the Rouse time, which is 3 times the number of entanglements.
  double time_ratio;
  double constraint_release;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    const V inverse_stretch = sqrt(V(3) / (V(3) + trace(strain)));
    const V retraction_rate = V(2 * time_ratio) * (V(1) - inverse_stretch);
    return strain + retraction_rate * (plus_identity(strain) + (V(constraint_release) * inverse_stretch) * strain);
  }
};

inline const Registration<ModelKind> rolie_poly_entry(
    {"rolie-poly",
     {{"time_ratio", "Reptation time over Rouse time", Interval::closed(0, 1000), 3},
      {"constraint_release", "Constraint release β", Interval::closed(0, 1), 1}},
     [](const char* name, const std::vector<double>& values) {
       return make_model(name, RoliePolyLaw{{}, values[0], values[1]});
     }});

}  // namespace viscolb::detail
