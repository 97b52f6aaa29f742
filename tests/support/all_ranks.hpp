// The ranks that the tests were started on.
#pragma once

#include <viscolb/core/communicator.hpp>

namespace viscolb::test {

/// main() holds one while MPI runs.
class AllRanks {
 public:
  explicit AllRanks(const Communicator& communicator) { current = communicator; }
  ~AllRanks() { current = {}; }
  AllRanks(const AllRanks&) = delete;
  AllRanks& operator=(const AllRanks&) = delete;

  static const Communicator& get() { return current; }

 private:
  static inline Communicator current;
};

}  // namespace viscolb::test
