#include <Kokkos_Core.hpp>
#include <set>

#include "support/catch.hpp"
#include "support/scenes.hpp"

namespace {

// Kokkos's hooks are plain functions.
std::set<std::string> regions_seen;
int open_regions = 0;

}  // namespace

TEST_CASE("a profiler sees the parts of a step as regions", "[core]") {
  namespace tools = Kokkos::Tools::Experimental;
  tools::set_push_region_callback([](const char* name) {
    regions_seen.insert(name);
    ++open_regions;
  });
  tools::set_pop_region_callback([] { --open_regions; });
  viscolb::Simulation(viscolb::test::crowded_scene(2)).advance(128);
  tools::set_push_region_callback(nullptr);
  tools::set_pop_region_callback(nullptr);
  CHECK(open_regions == 0);
  for (const char* part : {"set_up", "solvent", "particles", "stress", "remap", "force", "health"})
    CHECK(regions_seen.count(std::string("viscolb::") + part) == 1);
}
