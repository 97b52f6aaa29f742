// The built-in models, as the options, the case files and Model::named() know them.
#pragma once

#include <string>
#include <vector>
#include <viscolb/core/detail/interval.hpp>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/polymer/model.hpp>

namespace viscolb::detail {

/// Models may share one, which must then be the same in all.
struct ModelParameter {
  /// As a key of a case file.
  const char* name;
  const char* meaning;
  Interval range;
  /// For the built-in flows.
  double fallback;
  /// Users give it as a stress, and the model takes it over the modulus.
  bool is_stress = false;
};

struct ModelKind {
  const char* name;
  std::vector<ModelParameter> parameters;
  /// Takes the name, and a value within range for each parameter.
  Model (*make)(const char* name, const std::vector<double>& values);
};

constexpr const char* default_model = "oldroyd-b";

const std::vector<ModelKind>& model_kinds();

}  // namespace viscolb::detail
