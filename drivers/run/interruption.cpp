#include "run/interruption.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <viscolb/core/collective.hpp>

namespace viscolb::drivers {
namespace {

const auto program_start = std::chrono::steady_clock::now();

// The handler may run on any thread.
std::atomic<int> caught_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

extern "C" void note_signal(int number) { caught_signal = number; }

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0U));
    sigaction(number, &action, nullptr);
  }
}

double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
}

std::optional<std::string> interruption(const Communicator& communicator, double most_seconds) {
  constexpr int out_of_time = 1000;
  const double cause =
      detail::max_over_ranks(communicator, wall_seconds() >= most_seconds ? out_of_time : caught_signal.load());
  if (cause == 0) return {};
  if (cause == out_of_time) return "the limit on wall time";
  if (cause == SIGTERM) return "SIGTERM";
  return cause == SIGINT ? "SIGINT" : "SIGUSR1";
}

}  // namespace viscolb::drivers
