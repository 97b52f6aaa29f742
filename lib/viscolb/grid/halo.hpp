// The halo exchange, as lists of copies: within this subdomain where a periodic axis closes on it, and by messages
// across the cuts. Edges and corners go straight to their rank, so one round of messages is enough.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/grid/field.hpp>
#include <viscolb/grid/partition.hpp>
#include <viscolb/grid/routes.hpp>

namespace viscolb::detail {

/// A place in the halo, and the owned place of which it is the image.
struct HaloPair {
  Index image;
  Index original;
};

/// The same before it is known which rank has the original. `slot` tells apart the places of one cell.
struct HaloNeed {
  Index image;
  Cell original;
  int slot;
};

template <class Values>
struct CopyPairs {
  const HaloPair* pairs;
  Index count;
  Values values;
  int components;
  Way way;

  KOKKOS_FUNCTION void operator()(Index item) const {
    // Across x, each pair lies in cache lines of its own, in no order that the hardware would foresee.
    if (const Index later = item + 16 / components; !on_gpu && later < count) {
      for (int component = 0; component < components; ++component) {
        prefetch(&values(component, pairs[later].image), 0);
        prefetch(&values(component, pairs[later].original), 0);
      }
    }
    const HaloPair pair = pairs[item];
    const Index from = way == Way::to_images ? pair.original : pair.image;
    const Index to = way == Way::to_images ? pair.image : pair.original;
    for (int component = 0; component < components; ++component) values(component, to) = values(component, from);
  }
};

/// One halo serves every field of its layout. All ranks must build it, and use it, together.
class Halo {
 public:
  Halo() = default;

  /// `place_of` finds an original on the rank that has it.
  Halo(const Partition& partition, const std::vector<HaloNeed>& needs,
       const std::function<Index(const Cell& original, int slot)>& place_of);

  /// Whole cells, `depth` deep, with their edges and corners. `is_wanted` may leave out some, by their flat index.
  static Halo of_cells(const Layout& layout, const Partition& partition, int depth,
                       const std::function<bool(Index image)>& is_wanted = {});

  /// An exchange in two halves. Work that touches no value which crosses a cut may come between them.
  template <class Values>
  void start(Way way, const Values& values, int components) const {
    routes_.send(way, values, components);
  }

  template <class Values>
  void finish(Way way, const Values& values, int components) const {
    if (const Index count = size_of(pairs_); count > 0) {
      for_each_item("viscolb::grid::halo", count, CopyPairs<Values>{pairs_.data(), count, values, components, way});
    }
    routes_.receive(way, values, components);
  }

  /// Copies the originals to their images.
  template <class Values>
  void fill(const Values& values, int components) const {
    start(Way::to_images, values, components);
    finish(Way::to_images, values, components);
  }

  Index bytes() const { return bytes_of(pairs_) + routes_.bytes(); }

 private:
  Array<HaloPair> pairs_;
  Routes routes_;
};

/// Calls visit(image, original) for the cells within `depth` of the owned box that stand for a cell of the domain.
void for_each_image(const Layout& layout, int depth, const std::function<void(const Cell&, const Cell&)>& visit);

}  // namespace viscolb::detail
