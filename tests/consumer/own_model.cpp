// A user's own model: Rolie-Poly (Likhtman & Graham 2003), for entangled polymers.
#include <cmath>
#include <cstdio>
#include <viscolb/own_model.hpp>
#include <viscolb/viscolb.hpp>

using namespace viscolb;

struct RoliePoly : LawDefaults {
  double reptation_over_rouse_time;
  double constraint_release;

  // λ times the rate at which the conformation C = 1 + strain decays. V is one cell, or a SIMD pack of cells.
  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    const V slack = math::sqrt(V(3) / (V(3) + trace(strain)));
    const V retraction = V(2 * reptation_over_rouse_time) * (V(1) - slack);
    return strain + retraction * (plus_identity(strain) + (V(constraint_release) * slack) * strain);
  }
};

int main() {
  const Runtime runtime;
  Settings settings;
  settings.domain = {2, {8, 10, 1}, {true, false, true}};
  settings.fluid = {0.5, {{0.5, 1000, make_model("rolie-poly", RoliePoly{{}, 3, 1})}}};
  settings.walls = {{"top", Shape::half_space({0, 10, 0}, {0, 1, 0}), [](const Vec3&) { return Vec3{0.02, 0, 0}; }}};
  Simulation simulation(settings);
  simulation.advance(20000);

  // In steady shear at Wi = 2, relaxation balances stretching.
  const Tensor3 strain = (1000 / 0.5) * simulation.fields()[{0, 5, 0}].stress;
  const Tensor3 stretching{{4 * strain(0, 1), 0, 0, 2 * (1 + strain(1, 1)), 0, 0}};
  const double imbalance = norm(RoliePoly{{}, 3, 1}.relaxation(strain) - stretching);
  std::printf("viscosity %g of that at rest, imbalance %g\n", strain(0, 1) / 2, imbalance);
  return imbalance < 1e-6 ? 0 : 1;
}
