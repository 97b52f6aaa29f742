// A CSV file that gains rows as the run goes. Each row begins with its step.
#pragma once

#include <string>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

class GrowingTable {
 public:
  explicit GrowingTable(Path path) : path_(std::move(path)) {}

  /// Does nothing if the step has its rows already. Both texts end in a newline.
  void add(Index step, const std::string& header, const std::string& rows);

  /// Takes up a file that is there, less its rows beyond the step and a last one that was cut off.
  void cut_back_to(Index step);

  /// −1 if it has no rows.
  Index last_step() const { return last_step_; }

  void sync() const;

 private:
  Path path_;
  bool has_header_ = false;
  Index last_step_ = -1;
};

}  // namespace viscolb::detail::study
