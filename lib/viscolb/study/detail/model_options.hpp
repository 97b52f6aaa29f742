// The table of models, as options and case files present it.
#pragma once

#include <algorithm>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail::study {

inline std::string option_of(const ModelParameter& parameter) {
  std::string option = std::string("--") + parameter.name;
  std::replace(option.begin(), option.end(), '_', '-');
  return option;
}

inline bool takes(const ModelKind& model, const ModelParameter& parameter) {
  return find_named(model.parameters, parameter.name) != nullptr;
}

/// From its parameters as users give them, and the mode's modulus in the same units.
inline Model model_for(const ModelKind& model, std::vector<double> values, double modulus) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] /= model.parameters[i].is_stress ? modulus : 1;
  return Model::named(model.name, values);
}

/// Those of all models, each once.
inline std::vector<ModelParameter> model_parameters() {
  std::vector<ModelParameter> all;
  for (const ModelKind& model : model_kinds()) {
    for (const ModelParameter& parameter : model.parameters) {
      if (find_named(all, parameter.name) == nullptr) all.push_back(parameter);
    }
  }
  return all;
}

inline std::string models_with(const ModelParameter& parameter) {
  std::string names;
  for (const ModelKind& model : model_kinds()) {
    if (takes(model, parameter)) names += (names.empty() ? "" : " or ") + std::string(model.name);
  }
  return names;
}

}  // namespace viscolb::detail::study
