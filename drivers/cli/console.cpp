#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <viscolb/study/detail/output/screen_text.hpp>

namespace viscolb::drivers {

// A log that cannot be written is no reason to lose the run, so this does not throw as fmt::print does.
void print(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

SetUpProgress::SetUpProgress()
    : next_print_(std::chrono::steady_clock::now() + std::chrono::seconds(1)),
      listener_([this](const char* task, double fraction) {
        if (std::chrono::steady_clock::now() < next_print_) return;
        next_print_ = std::chrono::steady_clock::now() + std::chrono::seconds(2);
        print(fmt::format("  setting up: {}, {:.0f} %\n", task, 100 * fraction));
      }) {}

ProgressBar::ProgressBar(Index first_step) : first_step_(first_step), on_terminal_(isatty(STDOUT_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (on_terminal_ && has_drawn_) print("\r\033[K");
}

void ProgressBar::update(Index step, double steps_left, double mlups) {
  const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
  if (elapsed < next_print_ || step == first_step_) return;
  // A log gets a line every few seconds at first, and one every ten minutes in a long run.
  next_print_ = elapsed + (on_terminal_ ? 0.1 : std::clamp(elapsed / 4, 2.0, 600.0));
  const auto done = static_cast<double>(step);
  const double fraction = done / (done + steps_left);
  const std::string status =
      fmt::format("{:3.0f} %  step {}  {:.1f} MLUPS  {} left", 100 * fraction, step, mlups,
                  detail::study::duration_text(elapsed * steps_left / static_cast<double>(step - first_step_)));
  if (on_terminal_) {
    constexpr int bar_width = 24;
    print(fmt::format("\r  [{:<{}}] {}\033[K", std::string(std::lround(fraction * bar_width), '#'), bar_width, status));
  } else {
    print(fmt::format("  {}\n", status));
  }
  has_drawn_ = true;
}

}  // namespace viscolb::drivers
