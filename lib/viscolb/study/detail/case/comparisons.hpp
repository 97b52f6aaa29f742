// muParser reads a < x < b as (a < x) < b. Users mean what mathematics means.
#pragma once

#include <string>

namespace viscolb::detail::study {

/// Turns each chain of comparisons into their conjunction, and leaves all else as it is.
std::string unchain_comparisons(const std::string& formula);

}  // namespace viscolb::detail::study
