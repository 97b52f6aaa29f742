// Oldroyd-B: Hookean dumbbells. Its law is in laws.hpp, since inlets know its exact solutions.
#pragma once

#include <viscolb/own_model.hpp>
#include <viscolb/polymer/detail/model_table.hpp>

namespace viscolb::detail {

inline const Registration<ModelKind> oldroyd_b_entry({default_model,
                                                      {},
                                                      [](const char* name, const std::vector<double>& /*values*/) {
                                                        return make_model(name, OldroydB{});
                                                      }});

}  // namespace viscolb::detail
