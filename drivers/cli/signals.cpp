#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <viscolb/core/detail/collective.hpp>

namespace viscolb::drivers {
namespace {

// The handler may run on any thread.
std::atomic<int> last_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

extern "C" void note_signal(int number) { last_signal = number; }

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0U));
    sigaction(number, &action, nullptr);
  }
}

std::optional<std::string> caught_signal(const Communicator& communicator) {
  const double cause = detail::max_over_ranks(communicator, last_signal.load());
  if (cause == 0) return {};
  if (cause == SIGTERM) return "SIGTERM";
  return cause == SIGINT ? "SIGINT" : "SIGUSR1";
}

}  // namespace viscolb::drivers
