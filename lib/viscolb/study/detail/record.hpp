// Named values on their way to the screen and to files.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

using Value = std::variant<bool, Index, double, std::string, std::vector<double>>;
using Record = std::vector<std::pair<std::string, Value>>;

/// Lines of a run's header, each with its label.
using Description = std::vector<std::pair<std::string, std::string>>;

struct Reference {
  double value;
  std::string source;
};

struct Result {
  std::string name;
  Value value;
  std::optional<Reference> reference = {};
  /// An estimate of its size, from coarser grids.
  std::optional<double> grid_error = {};
};

/// A CSV file of its own.
struct Table {
  std::string name;
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows = {};
};

}  // namespace viscolb::detail::study
