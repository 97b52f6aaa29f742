// All that the library asks of MPI, which stays behind this header.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>
#include <viscolb/core/communicator.hpp>
#include <viscolb/core/detail/cores.hpp>

namespace viscolb::detail {

using Bytes = std::string;

struct Message {
  int peer;
  char* data;
  std::size_t size;
};

/// Not an Error: those are passed on to the other ranks, which takes an MPI that works.
class MpiFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Ranks {
 public:
  struct Place {
    int rank = 0;
    int size = 1;
  };

  virtual ~Ranks() = default;

  virtual Place among_all() const = 0;
  /// Among those that share this one's memory.
  virtual Place on_node() const = 0;
  /// The same number for those, and another for the rest.
  virtual int node() const = 0;
  /// What each of those may run on.
  virtual const std::vector<Cores>& cores_on_node() const = 0;
  /// Whether messages may lie where the fields do.
  virtual bool takes_device_buffers() const = 0;

  /// What each rank gave.
  virtual std::vector<Bytes> gather(const Bytes& mine) = 0;
  /// Gives each rank its own part, and returns what each had for this one.
  virtual std::vector<Bytes> deliver(const std::vector<Bytes>& for_each) = 0;
  virtual void add(std::vector<std::uint64_t>& values) = 0;
  virtual double sum(double value) = 0;
  virtual double largest(double value) = 0;

  /// One set of messages is under way at a time.
  virtual void start(const std::vector<Message>& outgoing, const std::vector<Message>& incoming) = 0;
  virtual void finish() = 0;

  /// Kills every rank. It is the last resort, for a failure that cannot be shared.
  virtual void abort(int status) = 0;

  /// See SkipErrorChecks, in collective.hpp.
  bool skips_error_checks = false;
  /// The last exception that all ranks have thrown together.
  std::exception_ptr shared_failure;
  /// This rank has failed outside any error check, so the others would wait for it.
  bool is_out_of_step = false;
  /// By start(), for the benchmark.
  std::size_t bytes_sent = 0;
  std::size_t messages_sent = 0;
};

inline Ranks::Place place_on_node(const Communicator& communicator) {
  return communicator.ranks() == nullptr ? Ranks::Place{} : communicator.ranks()->on_node();
}

inline std::vector<Cores> cores_on_node(const Communicator& communicator) {
  return communicator.ranks() == nullptr ? std::vector<Cores>{allowed_cores()} : communicator.ranks()->cores_on_node();
}

}  // namespace viscolb::detail
