#include <map>
#include <viscolb/polymer/detail/backflow.hpp>
#include <viscolb/polymer/detail/cell_update.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D>
struct DevelopBackflow {
  Transport<Real> step;
  const OutletCell* cells;
  Vector<Index, 3> stride;
  const WallFace* faces;
  WallStress treatment;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const LayerCell& layer = cells[item].layer;
    const int normal = static_cast<int>(cells[item].face) / 2;
    const int side = static_cast<int>(cells[item].face) % 2;
    const auto velocity = step.velocity.template get<Real, D>(layer.cell);
    const Real inwards = Real(1 - 2 * side) * velocity[normal];
    // Where the flow only grazes the face, its own shear counts.
    if (inwards <= 0 || 2 * inwards * inwards < dot(velocity, velocity)) return;
    const WallNeighborhood<Real, D> around{layer.cell, stride, layer, faces, treatment};
    Gradient<Real, D> shear{};
    for (int axis = 0; axis < D; ++axis) {
      if (axis != normal) shear[axis][normal] = around.velocity_derivative(step.velocity, axis)[normal];
    }
    step.form.forget_repair(layer.cell);
    update_cell(step, layer.cell, shear, Carried<Real, D>{}, Unamended{});
  }
};

}  // namespace

Array<OutletCell> find_outlet_cells(const CellMap& map, const WallLayer& walls) {
  const Layout& layout = map.layout();
  std::map<Index, OutletCell> found;
  std::vector<Index> in_corners;
  for (const Outlet& outlet : map.outside().openings().outlets) {
    for_each_cell(intersection(cells_at(outlet.face, layout.domain), layout.owned), [&](const Cell& cell) {
      if (!map.is_fluid(cell) || map.continuation(cell + normal_of(outlet.face)).outlet == Continuation::none) return;
      const OutletCell entry{LayerCell::at(cell, layout, map.owners().data()), outlet.face};
      if (found.try_emplace(layout.index(cell), entry).first->second.face != outlet.face)
        in_corners.push_back(layout.index(cell));
    });
  }
  // No one duct leads to a corner between two.
  for (const Index cell : in_corners) found.erase(cell);
  for (const LayerCell& layer : found.empty() ? std::vector<LayerCell>{} : to_host(walls.cells.data(), walls.count)) {
    if (const auto entry = found.find(layer.cell); entry != found.end()) entry->second.layer = layer;
  }
  std::vector<OutletCell> cells;
  cells.reserve(found.size());
  for (const auto& entry : found) cells.push_back(entry.second);
  return to_device("viscolb::polymer::outlet_cells", cells);
}

template <class Real, int D>
void develop_backflow(const Array<OutletCell>& cells, const Mesh& mesh, const Transport<Real>& step) {
  if (size_of(cells) == 0) return;
  for_each_item("viscolb::polymer::develop_backflow", size_of(cells),
                DevelopBackflow<Real, D>{step, cells.data(), mesh.stride, mesh.walls.faces.data(), mesh.treatment});
}

template void develop_backflow<double, 2>(const Array<OutletCell>&, const Mesh&, const Transport<double>&);
template void develop_backflow<double, 3>(const Array<OutletCell>&, const Mesh&, const Transport<double>&);
template void develop_backflow<float, 2>(const Array<OutletCell>&, const Mesh&, const Transport<float>&);
template void develop_backflow<float, 3>(const Array<OutletCell>&, const Mesh&, const Transport<float>&);

}  // namespace viscolb::detail
