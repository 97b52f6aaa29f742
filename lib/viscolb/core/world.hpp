// The ranks that mpirun or a batch system has started.
#pragma once

#include <cstdlib>
#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb::detail {

/// By the variables of Open MPI, of MPICH and its kin, and of Slurm's PMIx.
inline bool is_one_of_several_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* const size = std::getenv(name)) return std::string(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr;
}

/// Starts MPI only if there are several ranks, because that takes a large part of a second. In a build without MPI it
/// then throws InputError, since each rank would run the whole flow into the same folder.
class World {
 public:
  World();
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  const Communicator& communicator() const { return communicator_; }

 private:
  Communicator communicator_;
};

}  // namespace viscolb::detail
