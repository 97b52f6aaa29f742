#include <algorithm>
#include <vector>
#include <viscolb/geometry/detail/wall_layer.hpp>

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

/// Beside such a plane, differences along the axes keep the directions across it and along it apart, as the fit does
/// elsewhere. They are stable to a higher Wi, since they do not mix the layers of a long shear flow.
bool is_parallel_to_grid(const Patch& patch) {
  constexpr double round_off = 1e-6;
  const auto is_across = [](double component) { return std::abs(component) < round_off; };
  return is_across(patch.curvatures[0]) && is_across(patch.curvatures[1]) &&
         std::count_if(patch.normal.values, patch.normal.values + 3, is_across) == 2;
}

}  // namespace

std::optional<std::pair<Patch, int>> nearest_patch(const LayerCell& cell, const Layout& layout,
                                                   const WallPatches& patches) {
  if (const int own = patches.of(cell.cell); own != WallPatches::none) return {{patches.samples()[own].patch, own}};
  std::optional<std::pair<Patch, int>> nearest;
  for (int face = 0; face < 6; ++face) {
    const int reach = cell.reach[face / 2][face % 2];
    if (reach == halo_width) continue;
    const Cell step = face_normal(face / 2, face % 2);
    const int place = reach == 0 ? WallPatches::none : patches.of(cell.cell + layout.shift(step));
    if (place == WallPatches::none) return {};
    const Patch patch = patches.samples()[place].patch.seen_from(-convert<double, 3>(step)).closest_to({});
    // Round-off must not choose between patches that mirror each other.
    constexpr double tie = 1e-6;
    if (!nearest || norm(patch.foot) < norm(nearest->first.foot) - tie) nearest = {patch, place};
  }
  return nearest;
}

WallLayer WallLayer::of(const CellMap& map, const WallPatches& patches, bool fits) {
  std::vector<LayerCell> cells;
  std::vector<WallFace> faces;
  std::vector<ModulatedFace> modulated;
  WallLayer layer;
  const auto add_face = [&](Owner wall, double distance, const WallMotion& motion) {
    if (map.slides(wall) && map.walls()[wall - 1].modulation) {
      modulated.push_back({static_cast<Index>(faces.size()), wall, motion.velocity});
    }
    if (motion.velocity_at) layer.unsteady_faces->add(faces.size(), motion.velocity_at);
    faces.push_back({distance, motion.velocity});
  };
  for (const Cell& position : map.cells_near_walls()) {
    LayerCell cell = LayerCell::at(position, map.layout(), map.owners().data());
    if (!cell.sees_solid()) continue;
    cell.first_face = static_cast<Index>(faces.size());
    cell.patch = patches.of(cell.cell);
    const auto nearest = fits ? nearest_patch(cell, map.layout(), patches) : std::nullopt;
    if (nearest && !is_parallel_to_grid(nearest->first)) {
      cell.closure = Closure::fitted;
    } else if (fits && sees_oblique_wall(map, cell)) {
      cell.closure = Closure::oblique;
    }
    cells.push_back(cell);
    for (int face = 0; face < 6; ++face) {
      if (cell.reach[face / 2][face % 2] != 0) continue;
      const WallHit hit = map.hit(position, face_normal(face / 2, face % 2));
      add_face(hit.wall, hit.fraction, hit);
      layer.has_face[face / 2][face % 2] = true;
    }
  }
  layer.first_foot = static_cast<Index>(faces.size());
  std::vector<Patch> shapes;
  shapes.reserve(patches.samples().size());
  for (const WallSample& sample : patches.samples()) {
    shapes.push_back(sample.patch);
    add_face(sample.wall, 0, map.motion(sample.wall, {sample.point, sample.parity}));
  }
  layer.cells = to_device("viscolb::geometry::layer_cells", cells);
  layer.faces = to_device("viscolb::geometry::wall_faces", faces);
  layer.patches = to_device("viscolb::geometry::wall_patches", shapes);
  layer.modulated_faces = to_device("viscolb::geometry::modulated_faces", modulated);
  layer.count = static_cast<Index>(cells.size());
  return layer;
}

void WallLayer::modulate(const double* amplitudes) const {
  for_each_item("viscolb::geometry::modulate", size_of(modulated_faces),
                Modulate{modulated_faces.data(), amplitudes, faces.data()});
}

}  // namespace viscolb::detail
