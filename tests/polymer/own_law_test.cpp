#include <viscolb/own_model.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// Johnson-Segalman, with its slip as a part of the relaxation.
struct SlippingLaw : LawDefaults {
  static constexpr bool needs_out_of_plane = false;
  double slip;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain, const Tensor<V>& strain_rate) const {
    return strain + V(slip) * anticommutator(strain, strain_rate);
  }
};

}  // namespace

TEST_CASE("a law that sees the rate of strain gets that of the transport, at every kind of boundary", "[polymer]") {
  Settings built_in = GENERATE(open_scene(2), open_scene(3), crowded_scene(2));
  // The two are then the same equations in the same variable.
  built_in.scheme.formulation = Formulation::direct;
  built_in.scheme.stress_interval = 3;
  built_in.fluid.modes = {{0.1, 90}, {0.2, 200}};
  const Fields affine = fields_after(built_in, 60);
  Settings own = built_in;
  built_in.fluid.modes.back().slip_parameter = 0.3;
  own.fluid.modes.back().model = make_model("slipping", SlippingLaw{{}, 0.3});
  const Fields slipping = fields_after(built_in, 60);
  CHECK(distance(fields_after(own, 60), slipping) < 1e-8 * distance(affine, slipping));
}
