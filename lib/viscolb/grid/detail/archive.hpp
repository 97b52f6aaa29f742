// What the solvers see of a checkpoint. Each call saves or loads, so that one list of a solver's state serves both.
// Nothing in an archive depends on the memory layout, the backend or the ranks.
#pragma once

#include <string>
#include <vector>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

class Archive {
 public:
  virtual ~Archive() = default;

  virtual bool is_loading() const = 0;
  /// The version of the checkpoint's format.
  virtual Index format() const = 0;
  virtual bool has(const std::string& name) const = 0;

  /// The same on all ranks. Loading requires the number of values that was saved, unless there are none yet.
  virtual void numbers(const std::string& name, std::vector<double>& values) = 0;
  virtual void numbers(const std::string& name, std::vector<Index>& values) = 0;

  /// One component in the owned cells, on the device, by flat index. Solid cells are saved as 0.
  virtual void field(const std::string& name, double* values) = 0;
  virtual void field(const std::string& name, float* values) = 0;
  /// One value for each owned cell, on the host, in the order of Box::offset().
  virtual void host_field(const std::string& name, std::vector<double>& values) = 0;

  /// `width` values for each key. A key must be found from a cell of the domain, which is owned or lies beside one.
  virtual void records(const std::string& name, const std::vector<Index>& keys, int width,
                       std::vector<double>& values) = 0;

  /// The same, but a record that is not there keeps its values.
  virtual void optional_records(const std::string& name, const std::vector<Index>& keys, int width,
                                std::vector<double>& values) {
    records(name, keys, width, values);
  }

  /// Integers among them must be below 2⁵³.
  template <class... Numbers>
  void scalars(const std::string& name, Numbers&... each) {
    std::vector<double> values{static_cast<double>(each)...};
    numbers(name, values);
    auto value = values.begin();
    ((each = static_cast<Numbers>(*value++)), ...);
  }
};

}  // namespace viscolb::detail
