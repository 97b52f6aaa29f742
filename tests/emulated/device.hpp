// What tests can ask of the emulated device.
#pragma once

#include <viscolb/core/vector.hpp>

namespace viscolb::emulated {

/// Since the process began.
struct Traffic {
  Index launches = 0;
  /// Each fence, reduction, copy, allocation and release.
  Index waits = 0;
  Index copies_to_device = 0;
};

const Traffic& traffic();

}  // namespace viscolb::emulated
