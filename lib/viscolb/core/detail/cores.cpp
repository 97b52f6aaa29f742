#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <thread>
#include <viscolb/core/detail/control_group.hpp>
#include <viscolb/core/detail/cores.hpp>

#ifdef VISCOLB_BACKEND_OPENMP
#include <omp.h>
#endif

namespace viscolb::detail {
namespace {

Cores cores_of([[maybe_unused]] pid_t process) {
  Cores cores;
#ifdef __linux__
  cpu_set_t mask;
  if (sched_getaffinity(process, sizeof mask, &mask) == 0) {
    for (int core = 0; core < CPU_SETSIZE; ++core) {
      if (CPU_ISSET(core, &mask)) cores.push_back(core);
    }
    return cores;
  }
#endif
  cores.resize(std::max(1U, std::thread::hardware_concurrency()));
  std::iota(cores.begin(), cores.end(), 0);
  return cores;
}

int ranks_on(int core, const std::vector<Cores>& of_ranks) {
  int ranks = 0;
  for (const Cores& cores : of_ranks) ranks += std::binary_search(cores.begin(), cores.end(), core) ? 1 : 0;
  return ranks;
}

}  // namespace

Cores allowed_cores() {
  Cores cores;
#ifdef VISCOLB_BACKEND_OPENMP
  // Under OMP_PROC_BIND, the first thread has been bound to one of these places before main() begins.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    Cores of_place(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, of_place.data());
    cores.insert(cores.end(), of_place.begin(), of_place.end());
  }
  std::sort(cores.begin(), cores.end());
  cores.erase(std::unique(cores.begin(), cores.end()), cores.end());
#endif
  return cores.empty() ? cores_of(0) : cores;
}

double core_quota() {
  double cores = std::numeric_limits<double>::infinity();
  for_each_control_group("cpu", [&](const std::filesystem::path& folder, bool is_version_2) {
    double quota = 0;
    double period = 0;
    if (is_version_2) {
      std::ifstream(folder / "cpu.max") >> quota >> period;
    } else {
      std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
      std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) cores = std::min(cores, quota / period);
  });
  return cores;
}

int threads_of_rank(const std::vector<Cores>& of_ranks, int rank) {
  constexpr double round_off = 1e-9;
  double share = 0;
  for (const int core : of_ranks[rank]) share += 1.0 / ranks_on(core, of_ranks);
  return std::max(1, static_cast<int>(share + round_off));
}

int cores_left_idle(const std::vector<Cores>& of_ranks) {
  int idle = 0;
  for (const int core : cores_of(getppid())) idle += ranks_on(core, of_ranks) == 0 ? 1 : 0;
  return idle;
}

}  // namespace viscolb::detail
