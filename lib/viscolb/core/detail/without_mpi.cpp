#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/detail/world.hpp>

namespace viscolb::detail {

World::World() {
  require(!is_one_of_several_ranks(), "this build has no MPI: run it alone, or build it with -DVISCOLB_WITH_MPI=ON");
}

World::~World() = default;

}  // namespace viscolb::detail
