// The built-in models, by the names that options and case files use.
#pragma once

#include <algorithm>
#include <array>
#include <viscolb/polymer/model.hpp>

#include "cli/arguments.hpp"

namespace viscolb::drivers {

struct ModelParameter {
  const char* name;
  const char* meaning;
  Interval range;
  /// For the built-in flows.
  double fallback;

  std::string option() const { return std::string("--") + name; }
};

inline constexpr ModelParameter mobility{"mobility", "Mobility α", {0, 1, true, true}, 0.1};
inline constexpr ModelParameter extensibility{"extensibility", "Bound L² on the conformation's trace", {3, 1e12}, 100};
inline constexpr ModelParameter epsilon{"epsilon", "Extensibility parameter ε", {0, 1, true, true}, 0.25};
inline constexpr std::array<const ModelParameter*, 3> model_parameters{&mobility, &extensibility, &epsilon};

struct ModelChoice {
  const char* name;
  const ModelParameter* parameter;
  Model (*make)(double parameter);
};

inline constexpr std::array<ModelChoice, 6> models{{{"oldroyd-b", nullptr, [](double) { return Model(); }},
                                                    {"giesekus", &mobility, Model::giesekus},
                                                    {"fene-p", &extensibility, Model::fene_p},
                                                    {"fene-cr", &extensibility, Model::fene_cr},
                                                    {"ptt-linear", &epsilon, Model::ptt_linear},
                                                    {"ptt-exponential", &epsilon, Model::ptt_exponential}}};

inline std::vector<std::string> model_names() {
  std::vector<std::string> names(models.size());
  std::transform(models.begin(), models.end(), names.begin(), [](const ModelChoice& model) { return model.name; });
  return names;
}

/// The name must be one of those.
inline const ModelChoice& model_named(const std::string& name) {
  return *std::find_if(models.begin(), models.end(), [&](const ModelChoice& model) { return model.name == name; });
}

inline std::string models_with(const ModelParameter* parameter) {
  std::string names;
  for (const ModelChoice& model : models) {
    if (model.parameter == parameter) names += (names.empty() ? "" : " or ") + std::string(model.name);
  }
  return names;
}

}  // namespace viscolb::drivers
