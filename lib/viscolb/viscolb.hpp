// The public interface. It is plain C++17: a program that uses it needs no device compiler.
// Whatever is in namespace viscolb::detail, or is not reached from here, may change between releases.
#pragma once

#include <viscolb/core/errors.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/particles/packing.hpp>
#include <viscolb/simulation/simulation.hpp>
