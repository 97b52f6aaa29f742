// The long loops of the set-up, which run on the host's threads and tell how far they are.
#pragma once

#include <functional>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// While one lives, it hears of the loops that its thread starts.
class ProgressListener {
 public:
  using Callback = std::function<void(const char* task, double fraction_done)>;

  explicit ProgressListener(Callback callback);
  ~ProgressListener();
  ProgressListener(const ProgressListener&) = delete;
  ProgressListener& operator=(const ProgressListener&) = delete;

  static void report(const char* task, double fraction_done);

 private:
  Callback callback_;
  const ProgressListener* outer_;
};

/// Calls visit(i) for each i below `count`, on several threads if it is safe for that. Of the exceptions, the one of
/// the least i comes out, so that an error does not depend on the threads.
void for_each_on_host(const char* task, Index count, bool is_thread_safe, const std::function<void(Index)>& visit);

}  // namespace viscolb::detail
