// Which cores a process may use, and how the ranks of a machine share them.
#pragma once

#include <vector>

namespace viscolb::detail {

/// The numbers of logical CPUs, in rising order.
using Cores = std::vector<int>;

/// This process's affinity mask.
Cores allowed_cores();

/// How many cores' worth of time its control group may use. Infinite if there is no quota.
double core_quota();

/// Each core is split evenly among the ranks that may run on it. The result is at least 1.
int threads_of_rank(const std::vector<Cores>& of_ranks, int rank);

/// The cores that the process which started the ranks may use, and that it has bound none of them to.
int cores_left_idle(const std::vector<Cores>& of_ranks);

}  // namespace viscolb::detail
