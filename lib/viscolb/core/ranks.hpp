// All that the library asks of MPI, which stays behind this header.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>
#include <viscolb/core/communicator.hpp>

namespace viscolb::detail {

using Bytes = std::string;

struct Message {
  int peer;
  char* data;
  std::size_t size;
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

  /// See Trust, in collective.hpp.
  bool is_trusting = false;
  /// By start(), for the benchmark.
  std::size_t bytes_sent = 0;
  std::size_t messages_sent = 0;
};

inline Ranks::Place place_on_node(const Communicator& communicator) {
  return communicator.ranks() == nullptr ? Ranks::Place{} : communicator.ranks()->on_node();
}

}  // namespace viscolb::detail
