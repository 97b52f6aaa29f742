#include <algorithm>
#include <utility>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/errors.hpp>

namespace viscolb {

int Communicator::rank() const { return ranks_ ? ranks_->among_all().rank : 0; }
int Communicator::size() const { return ranks_ ? ranks_->among_all().size : 1; }

namespace detail {
namespace {

/// On its way between ranks, an error is this and then its message.
struct ErrorHead {
  enum class Kind { input, file, divergence, other };
  Kind kind;
  Vector<int, 3> cell;
  Index step;
};

Bytes pack(const std::exception_ptr& failure, int rank) {
  const auto packed = [](ErrorHead head, const std::string& message) {
    return to_bytes(std::vector<ErrorHead>{head}) + message;
  };
  const auto of_kind = [](ErrorHead::Kind kind) { return ErrorHead{kind, {}, 0}; };
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return packed(of_kind(ErrorHead::Kind::input), error.what());
  } catch (const FileError& error) {
    return packed(of_kind(ErrorHead::Kind::file), error.what());
  } catch (const DivergenceError& error) {
    return packed({ErrorHead::Kind::divergence, error.cell(), error.step()}, error.what());
  } catch (const std::bad_alloc&) {
    return packed(of_kind(ErrorHead::Kind::input), "rank " + std::to_string(rank) + " has run out of memory");
  } catch (const std::exception& error) {
    return packed(of_kind(ErrorHead::Kind::other), error.what());
  } catch (...) {
    return packed(of_kind(ErrorHead::Kind::other), "rank " + std::to_string(rank) + " threw an unknown exception");
  }
}

std::exception_ptr unpack(const Bytes& packed) {
  const ErrorHead head = from_bytes<ErrorHead>(packed.substr(0, sizeof(ErrorHead))).front();
  const std::string message = packed.substr(sizeof head);
  if (head.kind == ErrorHead::Kind::input) return std::make_exception_ptr(InputError(message));
  if (head.kind == ErrorHead::Kind::file) return std::make_exception_ptr(FileError(message));
  if (head.kind == ErrorHead::Kind::divergence)
    return std::make_exception_ptr(DivergenceError(message, head.step, head.cell));
  return std::make_exception_ptr(Error(message));
}

/// The collective error check. `failure` is null on a rank that has none. One that is not an Error comes out as it is
/// on its own rank.
void share_failure(Ranks& ranks, const std::exception_ptr& failure = {}, bool is_foreign = false) {
  if (ranks.largest(failure ? 1 : 0) == 0) return;
  const std::vector<Bytes> all = ranks.gather(failure ? pack(failure, ranks.among_all().rank) : Bytes{});
  const Bytes& first = *std::find_if(all.begin(), all.end(), [](const Bytes& one) { return !one.empty(); });
  ranks.shared_failure = is_foreign ? failure : unpack(first);
  std::rethrow_exception(ranks.shared_failure);
}

/// Does the error check that opens a collective operation. Returns null on one rank.
Ranks* after_error_check(const Communicator& communicator) {
  if (communicator.size() == 1) return nullptr;
  if (!communicator.ranks()->skips_error_checks) share_failure(*communicator.ranks());
  return communicator.ranks();
}

}  // namespace

void check_errors(const Communicator& communicator) { after_error_check(communicator); }

void together(const Communicator& communicator, const std::function<void()>& body) {
  if (communicator.size() == 1) return body();
  const SkipErrorChecks checks(communicator, false);
  Ranks& ranks = *communicator.ranks();
  std::exception_ptr failure;
  bool is_foreign = false;
  try {
    body();
  } catch (const MpiFailure&) {
    ranks.is_out_of_step = true;
    throw;
  } catch (const Error&) {
    failure = std::current_exception();
  } catch (...) {
    failure = std::current_exception();
    is_foreign = true;
  }
  if (failure && (failure == ranks.shared_failure || ranks.is_out_of_step)) std::rethrow_exception(failure);
  share_failure(ranks, failure, is_foreign);
}

void in_step(const Communicator& communicator, const std::function<void()>& body) {
  if (communicator.size() == 1) return body();
  check_errors(communicator);
  const SkipErrorChecks unchecked(communicator);
  try {
    body();
  } catch (const Error&) {
    throw;
  } catch (...) {
    communicator.ranks()->is_out_of_step = std::current_exception() != communicator.ranks()->shared_failure;
    throw;
  }
}

SkipErrorChecks::SkipErrorChecks(const Communicator& communicator, bool skips)
    : ranks_(communicator.ranks()),
      skipped_before_(ranks_ != nullptr && std::exchange(ranks_->skips_error_checks, skips)) {}

SkipErrorChecks::~SkipErrorChecks() {
  if (ranks_ != nullptr) ranks_->skips_error_checks = skipped_before_;
}

std::vector<Bytes> gather_bytes(const Communicator& communicator, const Bytes& mine) {
  Ranks* const ranks = after_error_check(communicator);
  return ranks == nullptr ? std::vector<Bytes>{mine} : ranks->gather(mine);
}

std::vector<Bytes> deliver_bytes(const Communicator& communicator, const std::vector<Bytes>& for_each) {
  Ranks* const ranks = after_error_check(communicator);
  return ranks == nullptr ? for_each : ranks->deliver(for_each);
}

void add_over_ranks(const Communicator& communicator, std::vector<std::uint64_t>& values) {
  if (Ranks* const ranks = after_error_check(communicator)) ranks->add(values);
}

Index count_over_ranks(const Communicator& communicator, Index count) {
  if (communicator.size() == 1) return count;
  std::vector<std::uint64_t> total{static_cast<std::uint64_t>(count)};
  add_over_ranks(communicator, total);
  return static_cast<Index>(total.front());
}

double sum_over_ranks(const Communicator& communicator, double value) {
  Ranks* const ranks = after_error_check(communicator);
  return ranks == nullptr ? value : ranks->sum(value);
}

double max_over_ranks(const Communicator& communicator, double value) {
  Ranks* const ranks = after_error_check(communicator);
  return ranks == nullptr ? value : ranks->largest(value);
}

}  // namespace detail
}  // namespace viscolb
