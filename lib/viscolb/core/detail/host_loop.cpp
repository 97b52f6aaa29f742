#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <utility>
#include <viscolb/core/detail/host_loop.hpp>
#include <viscolb/core/detail/threads.hpp>

namespace viscolb::detail {
namespace {

thread_local const ProgressListener* innermost_listener = nullptr;

}  // namespace

ProgressListener::ProgressListener(Callback callback)
    : callback_(std::move(callback)), outer_(std::exchange(innermost_listener, this)) {}

ProgressListener::~ProgressListener() { innermost_listener = outer_; }

void ProgressListener::report(const char* task, double fraction_done) {
  if (innermost_listener != nullptr) innermost_listener->callback_(task, fraction_done);
}

void for_each_on_host(const char* task, Index count, bool is_thread_safe, const std::function<void(Index)>& visit) {
  const Index min_batch = 16 * Index{max_threads()};
  const Index batch = std::max(min_batch, count / 32);
  std::mutex lock;
  std::exception_ptr error;
  Index first_failed = count;
  const auto visit_guarded = [&](Index i) {
    try {
      visit(i);
    } catch (...) {
      const std::lock_guard<std::mutex> guard(lock);
      if (i < first_failed) error = std::current_exception();
      first_failed = std::min(first_failed, i);
    }
  };
  for (Index begin = 0; begin < count; begin += batch) {
    ProgressListener::report(task, static_cast<double>(begin) / static_cast<double>(count));
    const Index end = std::min(begin + batch, count);
    if (is_thread_safe) {
      std::atomic<Index> next = begin;
      const int threads = choose_threads();
      // Items differ widely in cost, so each thread takes a few at a time.
      const Index chunk = std::max<Index>(1, (end - begin) / (64 * Index{threads}));
      on_each_thread("viscolb::core::host_loop", threads, [&](int /*thread*/) {
        for (Index first = next.fetch_add(chunk); first < end; first = next.fetch_add(chunk)) {
          for (Index i = first; i < std::min(first + chunk, end); ++i) visit_guarded(i);
        }
      });
    } else {
      for (Index i = begin; i < end; ++i) visit(i);
    }
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace viscolb::detail
