// The program's standard output, and its progress bars.
#pragma once

#include <chrono>
#include <string>
#include <viscolb/core/detail/host_loop.hpp>

namespace viscolb::drivers {

void print(const std::string& text);

/// While it lives, a line every second or two tells how far the long loops of a set-up are.
class SetUpProgress {
 public:
  SetUpProgress();

 private:
  std::chrono::steady_clock::time_point next_print_;
  detail::ProgressListener listener_;
};

/// A bar that redraws itself on a terminal, and a plain line now and then in a log.
class ProgressBar {
 public:
  explicit ProgressBar(Index first_step);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(Index step, double steps_left, double mlups);

 private:
  using Clock = std::chrono::steady_clock;

  Index first_step_;
  bool on_terminal_;
  bool has_drawn_ = false;
  Clock::time_point start_ = Clock::now();
  double next_print_ = 0.3;
};

}  // namespace viscolb::drivers
