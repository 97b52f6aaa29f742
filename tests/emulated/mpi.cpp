// Makes any MPI one that takes the emulated device's buffers, through the profiling interface of the MPI standard.
// Like a real one, it knows nothing of the kernels that are still to run.
#include <mpi.h>

#include <cstdlib>
#include <list>
#include <string>

#include "memory.hpp"

namespace {

struct Staged {
  /// Null for a message that is being sent.
  void* destination;
  std::string bytes;
};

std::list<Staged> under_way;

/// Without the user's word for it, a device buffer reaches the host's MPI as it is, and faults.
bool is_staged(const void* buffer) {
  const char* const choice = std::getenv("VISCOLB_MPI_BUFFERS");
  return choice != nullptr && std::string(choice) == "device" && viscolb::emulated::is_device_memory(buffer);
}

}  // namespace

// The library's messages are all of MPI_BYTE.
int MPI_Isend(const void* buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request* request) {
  if (!is_staged(buf)) return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
  std::string& bytes = under_way.emplace_back(Staged{nullptr, std::string(count, '\0')}).bytes;
  viscolb::emulated::read_device(bytes.data(), buf, count);
  return PMPI_Isend(bytes.data(), count, datatype, dest, tag, comm, request);
}

int MPI_Irecv(void* buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm, MPI_Request* request) {
  if (!is_staged(buf)) return PMPI_Irecv(buf, count, datatype, source, tag, comm, request);
  std::string& bytes = under_way.emplace_back(Staged{buf, std::string(count, '\xff')}).bytes;
  // The message may arrive at any time from now, so no kernel may still want the old content.
  viscolb::emulated::write_device(buf, bytes.data(), count);
  return PMPI_Irecv(bytes.data(), count, datatype, source, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request array_of_requests[], MPI_Status* array_of_statuses) {
  const int status = PMPI_Waitall(count, array_of_requests, array_of_statuses);
  for (const Staged& message : under_way) {
    if (message.destination != nullptr)
      viscolb::emulated::write_device(message.destination, message.bytes.data(), message.bytes.size());
  }
  under_way.clear();
  return status;
}
