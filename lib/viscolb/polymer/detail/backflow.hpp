// The stress of fluid that enters through an outlet.
//
// Nothing is known of where it comes from, so it is taken to come down a straight duct: its stress is what the shear
// along the face builds up, as at an inlet. If the cells at the face felt their stretching across it too, they would
// feed their own disturbances back in, and a plain channel would oscillate.
#pragma once

#include <viscolb/polymer/detail/transport.hpp>

namespace viscolb::detail {

struct OutletCell {
  /// It has no faces unless it is in the wall layer.
  LayerCell layer;
  Face face;
};

/// The owned cells that touch an outlet.
Array<OutletCell> find_outlet_cells(const CellMap& map, const WallLayer& walls);

/// Overwrites what transport() and the fits have found for those of them where fluid enters.
template <class Real, int D>
void develop_backflow(const Array<OutletCell>& cells, const Mesh& mesh, const Transport<Real>& step);

}  // namespace viscolb::detail
