#include <viscolb/geometry/rim.hpp>
#include <viscolb/lb/rim_flux.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D>
struct WithholdCarried {
  Streams<Real, D> streams;
  const CarriedVolume* carried;
  Index count;
  const double* amplitudes;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Index cell = carried[item].cell;
    if (item > 0 && carried[item - 1].cell == cell) return;
    for (Index i = item; i < count && carried[i].cell == cell; ++i) {
      streams.arriving(carried[i].direction, cell) -=
          static_cast<Real>(amplitudes[carried[i].wall] * carried[i].volume);
    }
  }
};

}  // namespace

template <class Real, int D>
RimFlux<Real, D>::RimFlux(const CellMap& map) {
  const Layout& layout = map.layout();
  const Openings& openings = map.outside().openings();
  std::vector<CarriedVolume> carried;
  const auto add = [&](const Cell& cell, Face face, int opening) {
    const Cell inwards = -normal_of(face);
    for (const RimPiece& piece : rim_of(map, cell, face)) {
      if (!map.slides(piece.wall.wall)) continue;
      const Vec3 area = piece.area * convert<double, 3>(inwards);
      if (const auto& velocity_at = piece.wall.velocity_at) {
        unsteady_.add(carried.size(), [area, velocity_at](double time) { return dot(area, velocity_at(time)); });
      }
      carried.push_back({layout.index(cell), Stencil<D>::direction_of(inwards), opening, piece.wall.wall,
                         dot(area, piece.wall.velocity)});
    }
  };
  for (const bool at_inlets : {true, false}) {
    for (const Cell& cell : map.cells_near_walls()) {
      for (int i = 0; i < 2 * D && !openings.empty(); ++i) {
        const auto face = static_cast<Face>(i);
        if (!cells_at(face, layout.domain).contains(cell) || !map.is_fluid(cell + normal_of(face))) continue;
        const Continuation beyond = map.continuation(cell + normal_of(face));
        const int opening = at_inlets ? beyond.inlet : beyond.outlet;
        if (opening != Continuation::none)
          add(cell, face, opening + (at_inlets ? 0 : static_cast<int>(openings.inlets.size())));
      }
    }
    if (at_inlets) at_inlets_ = static_cast<Index>(carried.size());
  }
  carried_ = to_device("viscolb::lb::carried_volumes", carried);
}

template <class Real, int D>
void RimFlux<Real, D>::apply(const Streams<Real, D>& streams, const Amplitudes& amplitudes) const {
  for_each_item("viscolb::lb::rim_flux", at_inlets_,
                WithholdCarried<Real, D>{streams, carried_.data(), at_inlets_, amplitudes.of_walls()});
}

template <class Real, int D>
void RimFlux<Real, D>::add_to(std::vector<double>& intakes, const Amplitudes& amplitudes) const {
  for (const CarriedVolume& each : to_host(carried_))
    intakes[each.opening] += amplitudes.of_wall(each.wall) * each.volume;
}

template class RimFlux<double, 2>;
template class RimFlux<double, 3>;
template class RimFlux<float, 2>;
template class RimFlux<float, 3>;

}  // namespace viscolb::detail
