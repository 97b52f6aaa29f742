// The processes that share one simulation. <viscolb/mpi.hpp> makes one from an MPI_Comm.
#pragma once

#include <memory>
#include <utility>

namespace viscolb {

namespace detail {
class Ranks;
}

class Communicator {
 public:
  /// This process alone, with no need of MPI.
  Communicator() = default;
  explicit Communicator(std::shared_ptr<detail::Ranks> ranks) : ranks_(std::move(ranks)) {}

  int rank() const;
  int size() const;

  /// For the library's own use. Null for a process alone.
  detail::Ranks* ranks() const { return ranks_.get(); }

 private:
  std::shared_ptr<detail::Ranks> ranks_;
};

}  // namespace viscolb
