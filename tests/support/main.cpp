#define CATCH_CONFIG_RUNNER
#include <viscolb/core/detail/world.hpp>
#include <viscolb/core/runtime.hpp>

#include "support/all_ranks.hpp"
#include "support/catch.hpp"

int main(int argc, char** argv) {
  const viscolb::detail::World world;
  const viscolb::Runtime runtime(0, world.communicator());
  const viscolb::test::AllRanks all_ranks(world.communicator());
  return Catch::Session().run(argc, argv);
}
