// Factors on a case's driving, which the caller of a Study may change between steps.
#pragma once

#include <map>
#include <memory>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

class Controls {
 public:
  /// Reads the table, and makes the settings follow it. They must be in lattice units. The changes are kept in the
  /// context's attachments, which must outlive this.
  Controls(const Section& section, Settings& settings);

  std::map<std::string, double> factors() const;

  /// It holds from the next step on. Throws InputError.
  void set(const std::string& name, double factor, Index step);

  /// 0 if there has been none.
  double last_change() const;

 private:
  struct Change {
    double step;
    double factor;
  };
  using History = std::vector<Change>;

  std::map<std::string, std::shared_ptr<History>> histories_;
  Attachments& attachments_;
};

}  // namespace viscolb::detail::study
