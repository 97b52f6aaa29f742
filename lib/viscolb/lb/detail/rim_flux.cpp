#include <viscolb/geometry/detail/rim.hpp>
#include <viscolb/lb/detail/rim_flux.hpp>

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
  std::vector<CarriedVolume> carried;
  for (const RimArea& rim : rim_areas(map)) {
    if (!map.slides(rim.hit.wall)) continue;
    if (const auto& velocity_at = rim.hit.velocity_at) {
      unsteady_.add(carried.size(),
                    [area = rim.inwards, velocity_at](double time) { return dot(area, velocity_at(time)); });
    }
    carried.push_back({map.layout().index(rim.cell), Stencil<D>::direction_of(-rim.normal), rim.opening, rim.hit.wall,
                       dot(rim.inwards, rim.hit.velocity)});
    if (rim.opening < static_cast<int>(map.outside().openings().inlets.size())) ++at_inlets_;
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
