// Formulas in x, y, z and t. muParser stays behind this header.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <viscolb/core/vector.hpp>
#include <viscolb/study/detail/case/enclosure.hpp>

namespace viscolb::detail::study {

using Constants = std::map<std::string, double>;

class Formula {
 public:
  Formula() = default;
  explicit Formula(double constant) : constant_(constant) {}

  /// `context` begins each InputError, here and when it is evaluated.
  Formula(const std::string& text, const Constants& constants, const std::string& context);

  bool uses_space() const { return uses_space_; }
  bool uses_time() const { return uses_time_; }
  bool is_constant() const { return !uses_space_ && !uses_time_; }

  /// Throws InputError unless the value is finite. Any thread may call it.
  double operator()(const Vec3& position = {}, double time = 0) const;

  /// These two are for one that is not constant.
  Span range_during(const Vec3& position, const Span& times) const;
  const std::string& context() const;

  /// Whether a constant may have this name.
  static bool is_free_name(const std::string& name);

 private:
  struct Compiled;
  struct Source;

  Compiled& compiled_for_this_thread() const;

  std::shared_ptr<const Source> source_;
  double constant_ = 0;
  bool uses_space_ = false;
  bool uses_time_ = false;
};

}  // namespace viscolb::detail::study
