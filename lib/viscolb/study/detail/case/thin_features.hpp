// Finds where a wall, or the gap between two, is thinner than a cell.
#pragma once

#include <viscolb/study/detail/case/settings_reader.hpp>

namespace viscolb::detail::study {

/// From points on the surfaces of each wall, it looks one cell along the normal to either side. Adds a note for each
/// wall that has such places, and returns their number.
Index note_thin_features(const Settings& settings, const std::vector<std::vector<SurfacePoint>>& surfaces,
                         CaseContext& context);

}  // namespace viscolb::detail::study
