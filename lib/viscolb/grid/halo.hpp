// The halo exchange, as a list of copies. A periodic axis is an exchange of the subdomain with itself.
#pragma once

#include <vector>
#include <viscolb/grid/field.hpp>

namespace viscolb::detail {

/// A place in the halo, and the owned place of which it is the image.
struct HaloPair {
  Index image;
  Index original;
};

template <class Real>
struct CopyPairs {
  const HaloPair* pairs;
  Index count;
  FieldRef<Real> field;
  int components;
  bool outwards;

  KOKKOS_FUNCTION void operator()(Index item) const {
    // Across x, each pair lies in cache lines of its own, in no order that the hardware would foresee.
    if (const Index later = item + 16 / components; !on_gpu && later < count) {
      for (int component = 0; component < components; ++component) {
        prefetch(&field(component, pairs[later].image), 0);
        prefetch(&field(component, pairs[later].original), 0);
      }
    }
    const HaloPair pair = pairs[item];
    const Index from = outwards ? pair.original : pair.image;
    const Index to = outwards ? pair.image : pair.original;
    for (int component = 0; component < components; ++component) field(component, to) = field(component, from);
  }
};

/// One halo serves every field of its layout.
class Halo {
 public:
  explicit Halo(const std::vector<HaloPair>& pairs) : pairs_(to_device("viscolb::grid::halo", pairs)) {}

  /// Whole cells, `depth` deep, with their edges and corners.
  static Halo of_cells(const Layout& layout, int depth);

  /// Copies the originals to their images.
  template <class Real>
  void fill(const FieldRef<Real>& field, int components) const {
    copy(field, components, true);
  }

  /// Copies what was written into the halo to the originals.
  template <class Real>
  void drain(const FieldRef<Real>& field, int components) const {
    copy(field, components, false);
  }

  Index bytes() const { return bytes_of(pairs_); }

 private:
  template <class Real>
  void copy(const FieldRef<Real>& field, int components, bool outwards) const {
    for_each_item("viscolb::grid::halo", size_of(pairs_),
                  CopyPairs<Real>{pairs_.data(), size_of(pairs_), field, components, outwards});
  }

  Array<HaloPair> pairs_;
};

/// Visits the cells within `depth` of the owned box that are periodic images: visit(image, original).
template <class Visitor>
void for_each_periodic_image(const Layout& layout, int depth, const Visitor& visit) {
  const Box& owned = layout.owned;
  Box rows = owned;
  rows.upper[0] = rows.lower[0] + 1;
  for (int axis = 1; axis < layout.domain.dimensions; ++axis) {
    rows.lower[axis] -= depth;
    rows.upper[axis] += depth;
  }
  for_each_cell(rows, [&](Cell image) {
    const bool crosses_owned = owned.contains(image);
    for (image[0] -= depth; image[0] < owned.upper[0] + depth; ++image[0]) {
      if (crosses_owned && image[0] == owned.lower[0]) image[0] = owned.upper[0];
      const Cell original = layout.domain.wrap(image);
      if (owned.contains(original)) visit(image, original);
    }
  });
}

inline Halo Halo::of_cells(const Layout& layout, int depth) {
  std::vector<HaloPair> pairs;
  for_each_periodic_image(layout, depth, [&](const Cell& image, const Cell& original) {
    pairs.push_back({layout.index(image), layout.index(original)});
  });
  return Halo(pairs);
}

}  // namespace viscolb::detail
