// The halo exchange, as lists of copies: within this subdomain where a periodic axis closes on it, and by messages
// across the cuts. Edges and corners go straight to their rank, so one round of messages is enough.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/grid/detail/field.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/grid/detail/routes.hpp>

namespace viscolb::detail {

/// Consecutive places in the halo, and the owned places of which they are the images.
struct HaloRun {
  Index image;
  Index original;
  Index length;
};

/// One place, before it is known which rank has the original. `slot` tells apart the places of one cell.
struct HaloNeed {
  Index image;
  Cell original;
  int slot;
};

template <class Values>
struct CopyRuns {
  const HaloRun* runs;
  Index count;
  Values values;
  int components;
  Way way;

  KOKKOS_FUNCTION void operator()(Index item) const {
    // Across x, each run lies in cache lines of its own, in no order that the hardware would foresee.
    if (const Index later = item + (components > 1 ? 2 : 8); !on_gpu && later < count) {
      for (int component = 0; component < components; ++component) {
        prefetch(&values(component, runs[later].image));
        prefetch(&values(component, runs[later].original));
      }
    }
    const HaloRun run = runs[item];
    for (int component = 0; component < components; ++component) {
      const auto* const from = &values(component, way == Way::to_images ? run.original : run.image);
      auto* const to = &values(component, way == Way::to_images ? run.image : run.original);
      for (Index i = 0; i < run.length; ++i) to[i] = from[i];
    }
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
    const Index count = size_of(runs_);
    for_each_item("viscolb::grid::halo", count, places_,
                  CopyRuns<Values>{runs_.data(), count, values, components, way});
    routes_.receive(way, values, components);
  }

  /// Copies the originals to their images.
  template <class Values>
  void fill(const Values& values, int components) const {
    start(Way::to_images, values, components);
    finish(Way::to_images, values, components);
  }

  Index bytes() const { return bytes_of(runs_) + routes_.bytes(); }

 private:
  Array<HaloRun> runs_;
  Index places_ = 0;
  Routes routes_;
};

/// Calls visit(image, original) for the cells within `depth` of the owned box that stand for a cell of the domain.
/// Those beyond a shear plane do not.
void for_each_image(const Layout& layout, int depth, const std::function<void(const Cell&, const Cell&)>& visit);

}  // namespace viscolb::detail
