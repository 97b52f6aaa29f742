// Fields on the device, stored one component after another so that packs and warps read consecutive addresses.
#pragma once

#include <algorithm>
#include <string>
#include <vector>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/lists.hpp>

namespace viscolb::detail {

/// What a kernel holds of a field. It owns nothing, and a default one stands for "no field".
template <class Real>
struct FieldRef {
  Real* data = nullptr;
  Index component_stride = 0;

  VISCOLB_INLINE explicit operator bool() const { return data != nullptr; }
  VISCOLB_INLINE Real& operator()(int component, Index cell) const {
    // A list of one component has no stride, and its length is not known here.
    if (component_stride > 0) VISCOLB_CHECK_INDEX(cell, component_stride);
    return (data + component * component_stride)[cell];
  }

  template <class V>
  VISCOLB_INLINE V get(int component, Index cell) const {
    return load_at<V>(&(*this)(component, cell));
  }

  template <class V, int N>
  VISCOLB_INLINE Vector<V, N> get(Index cell) const {
    Vector<V, N> values;
    VISCOLB_UNROLL
    for (int component = 0; component < N; ++component) values[component] = get<V>(component, cell);
    return values;
  }

  /// The cell may lie beyond the end.
  VISCOLB_INLINE void prefetch_at(int component, Index cell) const {
    prefetch(data + component * component_stride + cell);
  }

  template <int N>
  VISCOLB_INLINE void prefetch_at(Index cell) const {
    VISCOLB_UNROLL
    for (int component = 0; component < N; ++component) prefetch_at(component, cell);
  }

  template <class V, int N>
  VISCOLB_INLINE void set(Index cell, const Vector<V, N>& values) const {
    VISCOLB_UNROLL
    for (int component = 0; component < N; ++component) store_at(&(*this)(component, cell), values[component]);
  }
};

template <class Real>
class Field {
 public:
  Field() = default;

  /// Starts as zero, halo included.
  Field(const char* label, const Layout& layout, int components) : Field(label, layout.size, components) {}
  /// For a list of points that are not cells.
  Field(const char* label, Index size, int components)
      : stride_(padded_stride(size)), storage_(uninitialized_array<Real>(label, components * stride_)) {
    prefer_huge_pages(storage_.data(), storage_.size() * sizeof(Real));
    // One loop per component, so that each thread first touches the pages that it will update.
    for (int component = 0; component < components; ++component) {
      for_each_item("viscolb::grid::first_touch", stride_, Zero{storage_.data() + component * stride_});
    }
  }

  FieldRef<Real> ref() const { return {storage_.data(), stride_}; }
  Index bytes() const { return bytes_of(storage_); }

  void transfer(Archive& archive, const std::string& name, int components) const {
    for (int c = 0; c < components; ++c) archive.field(name + "/" + std::to_string(c), storage_.data() + c * stride_);
  }

  struct Zero {
    Real* data;
    KOKKOS_FUNCTION void operator()(Index i) const { data[i] = 0; }
  };

 private:
  // Components that lay a multiple of 4 KiB apart would all compete for one set of the cache.
  static Index padded_stride(Index size) {
    constexpr Index page = 4096 / sizeof(Real);
    constexpr Index stagger = (on_gpu ? 256 : 27 * 64) / sizeof(Real);
    return Layout::round_up(size, page) + stagger;
  }

  Index stride_ = 0;
  Array<Real> storage_;
};

/// Transfers between host and device go in batches of cells, so that the device never holds a second copy of a field.
constexpr Index transfer_batch = Index{1} << 18;

template <class Value, class Consumer>
struct Scatter {
  Layout layout;
  Index first;
  const Value* values;
  Consumer consume;

  KOKKOS_FUNCTION void operator()(Index i) const { consume(layout.index(layout.owned.cell(first + i)), values[i]); }
};

/// Evaluates value_at(position) on the host for each owned cell, and calls consume(index, value) on the device.
template <class Function, class Consumer>
void upload(const Layout& layout, const Function& value_at, const Consumer& consume) {
  using Value = decltype(value_at(Vec3{}));
  for (Index first = 0; first < layout.owned.size(); first += transfer_batch) {
    const Index count = std::min(transfer_batch, layout.owned.size() - first);
    std::vector<Value> values(count);
    for (Index i = 0; i < count; ++i) values[i] = value_at(layout.domain.center(layout.owned.cell(first + i)));
    const auto batch = to_device("viscolb::grid::upload", values);
    for_each_item("viscolb::grid::upload", count, Scatter<Value, Consumer>{layout, first, batch.data(), consume});
    wait_for_device();
  }
}

template <class Real, int N>
struct StoreInField {
  FieldRef<Real> field;
  VISCOLB_INLINE void operator()(Index cell, const Vector<Real, N>& value) const { field.set(cell, value); }
};

template <class Producer>
struct ProduceInBox {
  Layout layout;
  Box box;
  Index first;
  Producer produce;

  VISCOLB_INLINE auto operator()(Index i) const { return produce(layout.index(box.cell(first + i))); }
};

/// Calls produce(index) on the device for each cell of the box, and returns the values in the order of Box::offset().
template <class Value, class Producer>
std::vector<Value> download(const Layout& layout, const Box& box, const Producer& produce) {
  std::vector<Value> values;
  values.reserve(box.size());
  for (Index first = 0; first < box.size(); first += transfer_batch) {
    const auto batch = collect<Value>("viscolb::grid::download", std::min(transfer_batch, box.size() - first),
                                      ProduceInBox<Producer>{layout, box, first, produce});
    values.insert(values.end(), batch.begin(), batch.end());
  }
  return values;
}

}  // namespace viscolb::detail
