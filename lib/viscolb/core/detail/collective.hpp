// Collective operations, and how an error on one rank reaches the rest.
//
// Every operation here opens with a collective error check, at which any rank may report an error. A rank that throws
// inside together() joins whichever check the others reach next, and they all throw that error. So no rank deadlocks.
#pragma once

#include <cstring>
#include <functional>
#include <type_traits>
#include <viscolb/core/detail/ranks.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// If the body throws on any rank, every rank throws the first one's exception as an Error. A rank whose own exception
/// is of another type throws that.
void together(const Communicator& communicator, const std::function<void()>& body);

void check_errors(const Communicator& communicator);

/// Skips the error checks of the body. It is for the time step, where all ranks throw an Error alike or not at all, and
/// whatever can fail on one alone runs in together().
void in_step(const Communicator& communicator, const std::function<void()>& body);

/// Sets whether the collective operations skip their error check, while it lives.
class SkipErrorChecks {
 public:
  explicit SkipErrorChecks(const Communicator& communicator, bool skips = true);
  ~SkipErrorChecks();
  SkipErrorChecks(const SkipErrorChecks&) = delete;
  SkipErrorChecks& operator=(const SkipErrorChecks&) = delete;

 private:
  Ranks* ranks_;
  bool skipped_before_;
};

std::vector<Bytes> gather_bytes(const Communicator& communicator, const Bytes& mine);
std::vector<Bytes> deliver_bytes(const Communicator& communicator, const std::vector<Bytes>& for_each);

/// Integers add up to the same however the work is shared out.
void add_over_ranks(const Communicator& communicator, std::vector<std::uint64_t>& values);
Index count_over_ranks(const Communicator& communicator, Index count);
double sum_over_ranks(const Communicator& communicator, double value);
double max_over_ranks(const Communicator& communicator, double value);

inline bool on_any_rank(const Communicator& communicator, bool holds) {
  return max_over_ranks(communicator, holds ? 1 : 0) > 0;
}

template <class T>
Bytes to_bytes(const std::vector<T>& values) {
  static_assert(std::is_trivially_copyable_v<T>);
  return values.empty() ? Bytes{} : Bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

template <class T>
std::vector<T> from_bytes(const Bytes& bytes) {
  static_assert(std::is_trivially_copyable_v<T>);
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), bytes.data(), values.size() * sizeof(T));
  return values;
}

/// The values of all ranks, end to end.
template <class T>
std::vector<T> gather(const Communicator& communicator, std::vector<T> mine) {
  if (communicator.size() == 1) return mine;
  Bytes all;
  for (const Bytes& part : gather_bytes(communicator, to_bytes(mine))) all += part;
  return from_bytes<T>(all);
}

/// The sum by +=, in the order of the ranks.
template <class T>
T total_over_ranks(const Communicator& communicator, const T& mine) {
  T total{};
  for (const T& part : gather(communicator, std::vector<T>{mine})) total += part;
  return total;
}

template <class T>
using ByRank = std::vector<std::vector<T>>;

template <class T>
std::vector<T> end_to_end(const ByRank<T>& parts) {
  std::vector<T> all;
  for (const std::vector<T>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

template <class T>
ByRank<T> deliver(const Communicator& communicator, const ByRank<T>& for_each) {
  std::vector<Bytes> outgoing;
  outgoing.reserve(for_each.size());
  for (const std::vector<T>& part : for_each) outgoing.push_back(to_bytes(part));
  ByRank<T> incoming;
  for (const Bytes& part : deliver_bytes(communicator, outgoing)) incoming.push_back(from_bytes<T>(part));
  return incoming;
}

}  // namespace viscolb::detail
