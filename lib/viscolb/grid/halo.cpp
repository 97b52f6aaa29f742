#include <viscolb/grid/halo.hpp>

namespace viscolb::detail {

Halo::Halo(const Partition& partition, const std::vector<HaloNeed>& needs,
           const std::function<Index(const Cell&, int)>& place_of) {
  const Communicator& communicator = partition.communicator();
  std::vector<HaloPair> pairs;
  ByRank<HaloNeed> requests(communicator.size());
  ByRank<Index> images(communicator.size());
  const Box owned = partition.own_box();
  for (const HaloNeed& need : needs) {
    if (owned.contains(need.original)) {
      pairs.push_back({need.image, place_of(need.original, need.slot)});
    } else {
      requests[partition.rank_of(need.original)].push_back(need);
      images[partition.rank_of(need.original)].push_back(need.image);
    }
  }
  pairs_ = to_device("viscolb::grid::halo", pairs);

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
    const bool crosses_owned = owned.contains(image);
    for (image[0] -= depth; image[0] < owned.upper[0] + depth; ++image[0]) {
      if (crosses_owned && image[0] == owned.lower[0]) image[0] = owned.upper[0];
      const Cell original = layout.domain.wrap(image);
      if (layout.domain.box().contains(original)) visit(image, original);
    }
  });
}

}  // namespace viscolb::detail
