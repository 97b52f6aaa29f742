// A user's program that runs a case, and halves its flow rate on the way.
#include <cmath>
#include <cstdio>
#include <viscolb/study.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const viscolb::Runtime runtime;
  viscolb::Study study({argv[1], {"domain.cell_size=10e-6", "controls.inlet=1"}});
  study.run();
  const double full = study.results().at("outlet.flow_rate");

  study.set_control("inlet", 0.5);
  study.run();
  const double halved = study.results().at("outlet.flow_rate");
  std::printf("%g and %g m²/s\n", full, halved);
  return std::abs(halved / full - 0.5) < 1e-3 ? 0 : 1;
}
