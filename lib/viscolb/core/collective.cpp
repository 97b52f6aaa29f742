#include <algorithm>
#include <viscolb/core/collective.hpp>
#include <viscolb/core/errors.hpp>

namespace viscolb {

int Communicator::rank() const { return ranks_ ? ranks_->among_all().rank : 0; }
int Communicator::size() const { return ranks_ ? ranks_->among_all().size : 1; }

namespace detail {
namespace {

/// Marks an error that every rank has already.
struct Shared {};

template <class SomeError>
struct SharedError : SomeError, Shared {
  using SomeError::SomeError;
};

/// On its way between ranks, an error is this and then its message.
struct ErrorHead {
  enum class Kind { input, file, divergence, other };
  Kind kind;
  Vector<int, 3> cell;
  Index step;
};

Bytes pack(const Error& error) {
  ErrorHead head{ErrorHead::Kind::other, {}, 0};
  if (dynamic_cast<const InputError*>(&error) != nullptr) head.kind = ErrorHead::Kind::input;
  if (dynamic_cast<const FileError*>(&error) != nullptr) head.kind = ErrorHead::Kind::file;
  if (const auto* diverged = dynamic_cast<const DivergenceError*>(&error)) {
    head = {ErrorHead::Kind::divergence, diverged->cell(), diverged->step()};
  }
  return to_bytes(std::vector<ErrorHead>{head}) + error.what();
}

[[noreturn]] void throw_packed(const Bytes& packed) {
  const ErrorHead head = from_bytes<ErrorHead>(packed.substr(0, sizeof(ErrorHead))).front();
  const std::string message = packed.substr(sizeof head);
  if (head.kind == ErrorHead::Kind::input) throw SharedError<InputError>(message);
  if (head.kind == ErrorHead::Kind::file) throw SharedError<FileError>(message);
  if (head.kind == ErrorHead::Kind::divergence) throw SharedError<DivergenceError>(message, head.step, head.cell);
  throw SharedError<Error>(message);
}

/// `failure` is empty on a rank that has none.
void meet(Ranks& ranks, const Bytes& failure) {
  if (ranks.largest(failure.empty() ? 0 : 1) == 0) return;
  const std::vector<Bytes> failures = ranks.gather(failure);
  throw_packed(*std::find_if(failures.begin(), failures.end(), [](const Bytes& one) { return !one.empty(); }));
}

/// Null if there is nobody to talk to.
Ranks* checked_in(const Communicator& communicator) {
  if (communicator.size() == 1) return nullptr;
  if (!communicator.ranks()->is_trusting) meet(*communicator.ranks(), {});
  return communicator.ranks();
}

}  // namespace

void check_in(const Communicator& communicator) { checked_in(communicator); }

void together(const Communicator& communicator, const std::function<void()>& body) {
  if (communicator.size() == 1) return body();
  const Trust wary(communicator, false);
  Bytes failure;
  try {
    body();
  } catch (const Shared&) {
    throw;
  } catch (const Error& error) {
    failure = pack(error);
  }
  meet(*communicator.ranks(), failure);
}

Trust::Trust(const Communicator& communicator, bool trusts)
    : ranks_(communicator.ranks()), trusted_before_(ranks_ != nullptr && std::exchange(ranks_->is_trusting, trusts)) {}

Trust::~Trust() {
  if (ranks_ != nullptr) ranks_->is_trusting = trusted_before_;
}

std::vector<Bytes> gather_bytes(const Communicator& communicator, const Bytes& mine) {
  Ranks* const ranks = checked_in(communicator);
  return ranks == nullptr ? std::vector<Bytes>{mine} : ranks->gather(mine);
}

std::vector<Bytes> deliver_bytes(const Communicator& communicator, const std::vector<Bytes>& for_each) {
  Ranks* const ranks = checked_in(communicator);
  return ranks == nullptr ? for_each : ranks->deliver(for_each);
}

void add_over_ranks(const Communicator& communicator, std::vector<std::uint64_t>& values) {
  if (Ranks* const ranks = checked_in(communicator)) ranks->add(values);
}

Index count_over_ranks(const Communicator& communicator, Index count) {
  if (communicator.size() == 1) return count;
  std::vector<std::uint64_t> total{static_cast<std::uint64_t>(count)};
  add_over_ranks(communicator, total);
  return static_cast<Index>(total.front());
}

double sum_over_ranks(const Communicator& communicator, double value) {
  Ranks* const ranks = checked_in(communicator);
  return ranks == nullptr ? value : ranks->sum(value);
}

double max_over_ranks(const Communicator& communicator, double value) {
  Ranks* const ranks = checked_in(communicator);
  return ranks == nullptr ? value : ranks->largest(value);
}

}  // namespace detail
}  // namespace viscolb
