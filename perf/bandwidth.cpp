#include "bandwidth.hpp"

#include <algorithm>
#include <chrono>
#include <viscolb/grid/detail/field.hpp>

namespace viscolb::perf {
namespace {

using namespace detail;

constexpr int components = 16;
constexpr int row_cells = 4096;
constexpr int rows = 2048;
constexpr Index cells = Index{rows} * row_cells;
/// What one item of the loop updates.
constexpr Index stretch = on_gpu ? 1 : row_cells;

template <int Streams, bool Prefetch>
struct UpdateInPlace {
  FieldRef<double> field;

  KOKKOS_FUNCTION void operator()(Index item) const {
    using V = Pack<double>;
    for (Index cell = item * stretch; cell < (item + 1) * stretch; cell += pack_width<double>) {
      if constexpr (Prefetch) field.prefetch_at<Streams>(cell + 512 / Streams);
      field.set(cell, V(0.5) * field.get<V, Streams>(cell) + Vector<V, Streams>::filled(V(1)));
    }
  }
};

template <int Streams, bool Prefetch>
double gb_s(const FieldRef<double>& field) {
  const auto start = std::chrono::steady_clock::now();
  for (int first = 0; first < components; first += Streams) {
    const FieldRef<double> some{field.data + first * field.component_stride, field.component_stride};
    for_each_item("viscolb::perf::bandwidth", cells / stretch, cells, UpdateInPlace<Streams, Prefetch>{some});
  }
  wait_for_device();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return 2.0 * sizeof(double) * components * static_cast<double>(cells) / elapsed.count() / 1e9;
}

}  // namespace

struct BandwidthMeter::Storage {
  Field<double> field{"viscolb::perf::stream", Layout({2, {row_cells, rows, 1}}, 1), components};
};

BandwidthMeter::BandwidthMeter() : storage_(std::make_unique<Storage>()) {}

BandwidthMeter::~BandwidthMeter() = default;

void BandwidthMeter::measure() {
  const FieldRef<double> field = storage_->field.ref();
  best_gb_s_ =
      std::max({best_gb_s_, gb_s<1, false>(field), gb_s<4, false>(field), gb_s<8, false>(field), gb_s<16, false>(field),
                gb_s<1, true>(field), gb_s<4, true>(field), gb_s<8, true>(field), gb_s<16, true>(field)});
}

}  // namespace viscolb::perf
