// A user's program: it sees the public header alone, and is built without Kokkos's flags.
#include <cmath>
#include <cstdio>
#include <viscolb/viscolb.hpp>

int main() {
  using namespace viscolb;
  const Runtime runtime;

  Settings settings;
  settings.domain = {2, {8, 20, 1}, {true, false, true}};
  settings.fluid.solvent_viscosity = 0.5;
  settings.fluid.modes = {{0.5, 1000}};  // η_p and λ
  settings.walls = {{"top", Shape::half_space({0, 20, 0}, {0, 1, 0}), [](const Vec3&) { return Vec3{0.02, 0, 0}; }}};

  Simulation simulation(settings);
  simulation.advance(20000);

  const Tensor3 stress = simulation.fields()[{0, 0, 0}].stress;
  const double n1 = stress(0, 0) - stress(1, 1);
  std::printf("N1 = %g\n", n1);
  return std::abs(n1 - 1e-3) < 1e-7 ? 0 : 1;
}
