// What a run prints: a header, its progress, and its results.
#pragma once

#include <chrono>
#include <string>
#include <viscolb/core/host_loop.hpp>

#include "flow.hpp"
#include "output/summary.hpp"

namespace viscolb::drivers {

void print_header(const Plan& plan, const Summary& summary, double solid_fraction);

void print_results(const Summary& summary);

void print_note(const std::string& note);
void print_line(const std::string& line);

/// While it lives, a line every second or two tells how far the long loops of a set-up are.
class SetUpProgress {
 public:
  SetUpProgress();

 private:
  std::chrono::steady_clock::time_point next_print_;
  detail::ProgressListener listener_;
};

/// A bar that redraws itself on a terminal, and a plain line now and then in a log.
class Progress {
 public:
  explicit Progress(Index first_step);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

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
