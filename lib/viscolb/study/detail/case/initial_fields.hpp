// The velocity and the stress at the start, from formulas or from a NumPy file with a value for each cell.
#pragma once

#include <viscolb/core/tensor.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

VectorField read_initial_velocity(const Section& section, const std::string& key);
TensorField read_initial_stress(const Section& section, const std::string& key);

}  // namespace viscolb::detail::study
