// How many of a domain's axes close on themselves.
#pragma once

#include <algorithm>
#include <viscolb/grid/domain.hpp>

namespace viscolb::drivers {

/// The z of a planar flow does not count.
inline int periodic_axes(const Domain& domain) {
  return static_cast<int>(std::count(domain.periodic.values, domain.periodic.values + domain.dimensions, true));
}

}  // namespace viscolb::drivers
