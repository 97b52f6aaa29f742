// The ranks that mpirun or a batch system has started.
#pragma once

#include <cstdlib>
#include <optional>
#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb::detail {

struct LaunchedRanks {
  std::string variable;
  std::string count;
};

/// By the variables of Open MPI, and of MPICH and its kin. Empty unless they tell of several ranks.
inline std::optional<LaunchedRanks> launched_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* const count = std::getenv(name);
    if (count != nullptr) return std::string(count) == "1" ? std::nullopt : std::optional(LaunchedRanks{name, count});
  }
  // PMIx does not tell the number, but Slurm does.
  const char* const count = std::getenv("SLURM_STEP_NUM_TASKS");
  if (std::getenv("PMIX_RANK") == nullptr || count == nullptr || std::string(count) == "1") return {};
  return LaunchedRanks{"PMIX_RANK", count};
}

inline bool is_one_of_several_ranks() {
  const bool has_size = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMI_SIZE") != nullptr ||
                        std::getenv("SLURM_STEP_NUM_TASKS") != nullptr;
  return has_size ? launched_ranks().has_value() : std::getenv("PMIX_RANK") != nullptr;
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
