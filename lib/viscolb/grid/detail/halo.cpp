#include <viscolb/grid/detail/halo.hpp>

namespace viscolb::detail {

namespace {

/// A GPU wants a thread for each place. On a CPU, longer runs would leave the threads unequal shares.
constexpr Index longest_run = on_gpu ? 1 : 64;

void append(std::vector<HaloRun>& runs, Index image, Index original) {
  HaloRun* const last = runs.empty() ? nullptr : &runs.back();
  if (last != nullptr && last->length < longest_run && last->image + last->length == image &&
      last->original + last->length == original) {
    ++last->length;
  } else {
    runs.push_back({image, original, 1});
  }
}

}  // namespace

Halo::Halo(const Partition& partition, const std::vector<HaloNeed>& needs,
           const std::function<Index(const Cell&, int)>& place_of) {
  const Communicator& communicator = partition.communicator();
  std::vector<HaloRun> runs;
  ByRank<HaloNeed> requests(communicator.size());
  ByRank<Index> images(communicator.size());
  const Box owned = partition.own_box();
  for (const HaloNeed& need : needs) {
    if (owned.contains(need.original)) {
      append(runs, need.image, place_of(need.original, need.slot));
      ++places_;
    } else {
      requests[partition.rank_of(need.original)].push_back(need);
      images[partition.rank_of(need.original)].push_back(need.image);
    }
  }
  runs_ = to_device("viscolb::grid::halo", runs);

  ByRank<Index> originals;
  for (const std::vector<HaloNeed>& asked : deliver(communicator, requests)) {
    std::vector<Index>& places = originals.emplace_back();
    for (const HaloNeed& need : asked) places.push_back(place_of(need.original, need.slot));
  }
  routes_ = Routes(communicator, originals, images);
}

Halo Halo::of_cells(const Layout& layout, const Partition& partition, int depth,
                    const std::function<bool(Index)>& is_wanted) {
  std::vector<HaloNeed> needs;
  for_each_image(layout, depth, [&](const Cell& image, const Cell& original) {
    if (!is_wanted || is_wanted(layout.index(image))) needs.push_back({layout.index(image), original, 0});
  });
  return {partition, needs, [&](const Cell& original, int /*slot*/) { return layout.index(original); }};
}

void for_each_image(const Layout& layout, int depth, const std::function<void(const Cell&, const Cell&)>& visit) {
  const Box& owned = layout.owned;
  Box rows = owned;
  rows.upper[0] = rows.lower[0] + 1;
  for (int axis = 1; axis < layout.domain.dimensions; ++axis) {
    rows.lower[axis] -= depth;
    rows.upper[axis] += depth;
  }
  for_each_cell(rows, [&](Cell image) {
    if (layout.is_beyond_shear_plane(image)) return;
    const bool crosses_owned = owned.contains(image);
    for (image[0] -= depth; image[0] < owned.upper[0] + depth; ++image[0]) {
      if (crosses_owned && image[0] == owned.lower[0]) image[0] = owned.upper[0];
      const Cell original = layout.domain.wrap(image);
      if (layout.domain.box().contains(original)) visit(image, original);
    }
  });
}

}  // namespace viscolb::detail
