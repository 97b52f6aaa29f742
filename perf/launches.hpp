// How many kernels and copies a step takes.
#pragma once

#include <string>
#include <viscolb/viscolb.hpp>

namespace viscolb::perf {

void print_launches(const std::string& row, Simulation& simulation);

}  // namespace viscolb::perf
