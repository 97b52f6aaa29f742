// Runs a simulation on a communicator of your own. It needs a library that was built with MPI.
#pragma once

#include <mpi.h>

#include <viscolb/core/communicator.hpp>

namespace viscolb {

/// Every rank of the communicator must call it. The library talks over a duplicate, and calls MPI from the thread that
/// calls it, so MPI_THREAD_FUNNELED is enough.
Communicator from_mpi(MPI_Comm communicator);

}  // namespace viscolb
