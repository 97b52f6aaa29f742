#include "bandwidth.hpp"

#include <algorithm>
#include <viscolb/grid/field.hpp>

namespace viscolb::perf {
namespace {

using namespace detail;

constexpr int components = 16;
constexpr int row_cells = on_gpu ? warp_cells : 4096;
constexpr int rows = (1 << 23) / row_cells;

template <int Streams, bool Prefetch>
struct UpdateInPlace {
  FieldRef<double> field;

  VISCOLB_INLINE void operator()(Index cell) const {
    using V = Pack<double>;
    if constexpr (Prefetch) {
      VISCOLB_UNROLL
      for (int stream = 0; stream < Streams; ++stream) prefetch(&field(stream, cell), 4096 / Streams);
    }
    field.set(cell, V(0.5) * field.get<V, Streams>(cell) + Vector<V, Streams>::filled(V(1)));
  }
};

template <int Streams, bool Prefetch>
double gb_s(const FieldRef<double>& field, const CellSet& cells) {
  const Kokkos::Timer timer;
  for (int first = 0; first < components; first += Streams) {
    const FieldRef<double> some{field.data + first * field.component_stride, field.component_stride};
    for_each_pack<double>("viscolb::perf::bandwidth", cells, UpdateInPlace<Streams, Prefetch>{some});
  }
  Space().fence();
  return 2.0 * sizeof(double) * components * static_cast<double>(cells.cells) / timer.seconds() / 1e9;
}

CellSet whole_rows() {
  std::vector<Row> all(rows);
  std::vector<Span> spans(rows);
  for (Index row = 0; row < rows; ++row) {
    all[row] = {row * row_cells, row, 1};
    spans[row] = {row * row_cells, row_cells};
  }
  return {to_device("viscolb::perf::rows", all), to_device("viscolb::perf::spans", spans), Index{rows} * row_cells};
}

}  // namespace

struct BandwidthMeter::Storage {
  Field<double> field{"viscolb::perf::stream", Layout({2, {row_cells, rows, 1}}, 1), components};
  CellSet cells = whole_rows();
};

BandwidthMeter::BandwidthMeter() : storage_(std::make_unique<Storage>()) {}

BandwidthMeter::~BandwidthMeter() = default;

void BandwidthMeter::measure() {
  const FieldRef<double> field = storage_->field.ref();
  const CellSet& cells = storage_->cells;
  best_gb_s_ = std::max({best_gb_s_, gb_s<1, false>(field, cells), gb_s<4, false>(field, cells),
                         gb_s<8, false>(field, cells), gb_s<16, false>(field, cells), gb_s<1, true>(field, cells),
                         gb_s<4, true>(field, cells), gb_s<8, true>(field, cells), gb_s<16, true>(field, cells)});
}

}  // namespace viscolb::perf
