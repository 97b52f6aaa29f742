#include <vector>
#include <viscolb/geometry/wall_layer.hpp>

namespace viscolb::detail {

WallLayer WallLayer::of(const CellMap& map) {
  std::vector<LayerCell> cells;
  std::vector<WallFace> faces;
  Vector<Vector<bool, 2>, 3> has_face{};
  for (const Cell& position : map.cells_near_walls()) {
    LayerCell cell = LayerCell::at(position, map.layout(), map.owners().data());
    if (!cell.sees_solid()) continue;
    cell.first_face = static_cast<Index>(faces.size());
    cells.push_back(cell);
    for (int axis = 0; axis < 3; ++axis) {
      for (int side = 0; side < 2; ++side) {
        if (cell.reach[axis][side] != 0) continue;
        faces.push_back({0.5, map.wall_velocity(position, face_normal(axis, side))});
        has_face[axis][side] = true;
      }
    }
  }
  return {to_device("viscolb::geometry::layer_cells", cells),
          to_device("viscolb::geometry::wall_faces", faces),
          {},
          static_cast<Index>(cells.size()),
          has_face};
}

}  // namespace viscolb::detail
