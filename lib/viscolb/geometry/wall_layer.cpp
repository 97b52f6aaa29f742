#include <vector>
#include <viscolb/geometry/surface_fit.hpp>
#include <viscolb/geometry/wall_layer.hpp>

namespace viscolb::detail {
namespace {

struct Modulate {
  const ModulatedFace* modulated;
  const double* amplitudes;
  WallFace* faces;

  KOKKOS_FUNCTION void operator()(Index item) const {
    faces[modulated[item].face].velocity = amplitudes[modulated[item].wall] * modulated[item].velocity;
  }
};

/// Whether a wall within the cell's reach lies anywhere but on a face.
bool sees_oblique_wall(const CellMap& map, const LayerCell& cell) {
  for (int face = 0; face < 6; ++face) {
    const int reach = cell.reach[face / 2][face % 2];
    const Cell step = face_normal(face / 2, face % 2);
    if (reach < halo_width && map.hit(cell.position + reach * step, step).fraction != 0.5) return true;
  }
  return false;
}

}  // namespace

WallLayer WallLayer::of(const CellMap& map) {
  std::vector<LayerCell> cells;
  std::vector<WallFace> faces;
  std::vector<Curvature> curvatures;
  std::vector<ModulatedFace> modulated;
  WallLayer layer;
  const auto is_modulated = [&](Owner wall) {
    return wall <= static_cast<Owner>(map.walls().size()) && map.walls()[wall - 1].modulation;
  };
  for (const Cell& position : map.cells_near_walls()) {
    LayerCell cell = LayerCell::at(position, map.layout(), map.owners().data());
    if (!cell.sees_solid()) continue;
    cell.first_face = static_cast<Index>(faces.size());
    cells.push_back(cell);
    for (int face = 0; face < 6; ++face) {
      if (cell.reach[face / 2][face % 2] != 0) continue;
      const WallHit hit = map.hit(position, face_normal(face / 2, face % 2));
      if (is_modulated(hit.wall)) modulated.push_back({static_cast<Index>(faces.size()), hit.wall, hit.velocity});
      if (hit.velocity_at) layer.unsteady_faces->add(faces.size(), hit.velocity_at);
      faces.push_back({hit.fraction, hit.velocity});
      layer.has_face[face / 2][face % 2] = true;
    }
    Curvature& curvature = curvatures.emplace_back();
    if (!sees_oblique_wall(map, cell)) continue;
    curvature.kind = cell.face_count() > 0 ? Curvature::Kind::wall : Curvature::Kind::near_wall;
    if (cell.face_count() > 0) curvature.offset = offset_from_wall(map, position);
    layer.has_oblique_walls = true;
  }
  layer.cells = to_device("viscolb::geometry::layer_cells", cells);
  layer.faces = to_device("viscolb::geometry::wall_faces", faces);
  layer.curvatures = to_device("viscolb::geometry::curvatures", curvatures);
  layer.modulated_faces = to_device("viscolb::geometry::modulated_faces", modulated);
  layer.has_oblique_walls = on_any_rank(map.communicator(), layer.has_oblique_walls);
  layer.count = static_cast<Index>(cells.size());
  return layer;
}

void WallLayer::modulate(const double* amplitudes) const {
  for_each_item("viscolb::geometry::modulate", size_of(modulated_faces),
                Modulate{modulated_faces.data(), amplitudes, faces.data()});
}

}  // namespace viscolb::detail
