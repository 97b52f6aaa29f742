#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/core/detail/atomics.hpp>
#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/particles/detail/contacts/neighbors.hpp>

namespace viscolb::detail {
namespace {

constexpr int no_ball = -1;
constexpr Index items_per_ball = 50;

struct CellList {
  BodiesRef all;
  Bins bins;
  Index chain_count;
  int* first_in_bin;
  int* next_in_bin;

  VISCOLB_INLINE int& first_in(const Cell& bin) const { return first_in_bin[bins.box().offset(bin) % chain_count]; }
  VISCOLB_INLINE Cell bin_of(Index ball) const {
    return bins.bin_of(convert<double, 3>(all.balls[ball].placement.anchor));
  }

  /// Calls visit(other, from this centre to that one's nearest) for each ball in this and the adjacent bins, once.
  template <class Visitor>
  VISCOLB_INLINE void for_each_near(Index ball, const Visitor& visit) const {
    const Placement& here = all.balls[ball].placement;
    const Images images = all.domain.images(here.whole_slide + here.slide_excess);
    // The bins do not close across a shear plane. Each image is searched by itself.
    const int last_image = all.domain.is_sheared() ? 1 : 0;
    for (int image = -last_image; image <= last_image; ++image) {
      Cell center = bins.bin_of(convert<double, 3>(all.domain.wrap(here.cell_at({}, image))));
      center[1] -= image * bins.grid.cells[1];
      bins.for_each_around(center, [&](const Cell& bin) {
        for (int other = first_in(bin); other != no_ball; other = next_in_bin[other]) {
          if (bin_of(other) != bin) continue;
          const Placement& there = all.balls[other].placement;
          const Vec3 apart = convert<double, 3>(there.anchor - here.anchor) + (there.excess - here.excess);
          const Vec3 periods = images.periods_between(apart);
          if (last_image == 0 || periods[1] == -image) visit(other, apart - images.shift(periods));
        }
      });
    }
  }
};

struct EmptyBins {
  int* first_in_bin;
  KOKKOS_FUNCTION void operator()(Index bin) const { first_in_bin[bin] = no_ball; }
};

struct FillBins {
  CellList list;

  KOKKOS_FUNCTION void operator()(Index ball) const {
    list.next_in_bin[ball] = atomic_exchange(&list.first_in(list.bin_of(ball)), static_cast<int>(ball));
  }
};

/// A wall's nearest point to a ball, from the ball's centre, and the normal into the wall there.
struct Approach {
  Vec3 point;
  Vec3 normal;
  /// See WallPlane.
  double distance_squared;

  VISCOLB_INLINE static Approach of(const BodyShape& solid, const Vec3& point, const Vec3& normal) {
    if (solid.is_round) return {point, unit_vector(point), dot(point, point)};
    const double distance = solid.bound() + dot(point, normal) - Support::of(solid.spread(), normal).reach;
    return {point, normal, distance * distance};
  }
};

/// A wall's face of one cell.
struct Square {
  Vec3 to_cell;
  int axis;
  double to_surface;

  VISCOLB_INLINE Vec3 nearest_to(const Vec3& from) const {
    Vec3 point{};
    for (int i = 0; i < 3; ++i) point[i] = min(max(from[i], to_cell[i] - 0.5), to_cell[i] + 0.5);
    point[axis] = to_cell[axis] + to_surface;
    return point;
  }
};

VISCOLB_INLINE Approach approach_to(const BodyShape& solid, const Patch& wall) {
  const Patch facing = solid.is_round ? wall.closest_to({}) : patch_facing(solid.spread(), wall);
  return Approach::of(solid, facing.foot, -facing.normal);
}

VISCOLB_INLINE Approach approach_to(const BodyShape& solid, const Square& face, int side) {
  if (solid.is_round) return Approach::of(solid, face.nearest_to({}), {});
  Vec3 normal = convert<double, 3>(face_normal(face.axis, side));
  const Vec3 tip = Support::of(solid.spread(), normal).point;
  Vec3 point = face.nearest_to(tip);
  if (cross(point - tip, normal) == Vec3{}) return Approach::of(solid, point, normal);
  // It is on an edge of the face. Projecting to and fro finds it well enough, since the gap changes little along that.
  constexpr int rounds = 4;
  for (int round = 0; round < rounds; ++round) point = face.nearest_to(solid.patch_near(point, 3).foot);
  normal = solid.patch_near(point, 3).normal;
  return Approach::of(solid, point, normal);
}

struct FindWallPlane {
  Shells shells;
  const Owner* owners;
  WallLayerRef walls;
  WallPlane* planes;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Index index = item / planes_per_ball;
    const int axis = static_cast<int>(item % planes_per_ball) / 2;
    const int side = static_cast<int>(item % 2);
    planes[item] = {};
    if (!walls.has_face[axis][side]) return;

    const Ball& ball = shells.all.balls[index];
    const Box cap = cap_around(ball, axis, side);
    const double reach = ball.solid().bound() + neighbor_gap;
    planes[item].distance_squared = reach * reach;
    for (int z = cap.lower[2]; z < cap.upper[2]; ++z) {
      for (int y = cap.lower[1]; y < cap.upper[1]; ++y) {
        for (int x = cap.lower[0]; x < cap.upper[0]; ++x) consider(index, cap, {x, y, z}, axis, side, planes[item]);
      }
    }
  }

  /// Takes the wall beyond the cell's face as the plane, if there is one and it is nearer than any so far.
  VISCOLB_INLINE void consider(Index index, const Box& cap, const Cell& offset, int axis, int side,
                               WallPlane& plane) const {
    const Layout& layout = shells.layout;
    const Ball& ball = shells.all.balls[index];
    const int image = ball.placement.image_at(offset);
    const Cell position = layout.domain.wrap(ball.placement.cell_at(offset, image));
    if (!layout.owned.contains(position)) return;
    const Index cell = layout.index(position);
    const Owner beyond = owners[cell + (2 * side - 1) * layout.stride[axis]];
    if (beyond <= fluid || owners[cell] > fluid) return;

    const LayerCell& layer = walls.at(cell);
    const WallFace& face = walls.faces[layer.face_index(axis, side)];
    const Vec3 to_cell = ball.placement.to_cell(offset);
    const BodyShape solid = ball.solid();
    // No point of a face or a patch is further than this from its cell.
    constexpr double face_reach = 2.5;
    const Chord near = solid.chord(to_cell[1], to_cell[2], neighbor_gap + face_reach);
    if (to_cell[0] < near.from || to_cell[0] > near.to) return;

    Approach approach{};
    double curvature = 0;
    if (layer.patch != WallPatches::none) {
      const Patch patch = walls.patches[layer.patch].seen_from(-to_cell);
      approach = approach_to(solid, patch);
      // Beyond this, the point is another patch's.
      constexpr double patch_radius = 1.25;
      if (!(norm(approach.point - patch.foot) < patch_radius)) return;
      curvature = (patch.curvatures[0] + patch.curvatures[1]) / (layout.domain.dimensions - 1);
    } else {
      approach = approach_to(solid, {to_cell, axis, (2 * side - 1) * face.distance}, side);
    }
    if (approach.distance_squared >= plane.distance_squared || !is_main_axis(axis, approach.normal)) return;
    const Vec3 center = shells.all.body_of(index).mapped.position + ball.lever;
    plane = {beyond,    approach.normal,           center + approach.point, face.velocity,
             curvature, approach.distance_squared, cap.offset(offset),      ball.placement.periods + image};
  }

  /// Offsets from the anchor that cover the part of the shell which faces this way more than any other.
  VISCOLB_INLINE Box cap_around(const Ball& ball, int axis, int side) const {
    const double reach = ball.solid().bound() + neighbor_gap;
    Box cap{{0, 0, 0}, {1, 1, 1}};
    for (int other = 0; other < shells.layout.domain.dimensions; ++other) {
      const double aside = ball.is_round && other != axis ? 0.71 * reach : ball.solid().extent(other) + neighbor_gap;
      cap.lower[other] = -static_cast<int>(aside) - 1;
      cap.upper[other] = static_cast<int>(aside) + 2;
    }
    const int near = ball.is_round ? max(static_cast<int>(0.57 * ball.solid().bound()) - 1, 0) : 0;
    (side == 1 ? cap.lower : cap.upper)[axis] = side == 1 ? near : 1 - near;
    return cap;
  }

  /// A wall that faces a diagonal counts for both axes, so that it cannot slip between them.
  VISCOLB_INLINE static bool is_main_axis(int axis, const Vec3& v) {
    return std::abs(v[axis]) > 0.98 * max(max(std::abs(v[0]), std::abs(v[1])), std::abs(v[2]));
  }
};

using BallPlanes = Vector<WallPlane, planes_per_ball>;

struct KeepNearer {
  VISCOLB_INLINE void operator()(BallPlanes& held, const BallPlanes& arrived) const {
    for (int i = 0; i < planes_per_ball; ++i) {
      if (arrived[i].owner == fluid) continue;
      const double lead = held[i].distance_squared - arrived[i].distance_squared;
      if (held[i].owner == fluid || lead > 0 || (lead == 0 && arrived[i].order < held[i].order)) held[i] = arrived[i];
    }
  }
};

/// Whether another of the ball's planes is nearly parallel to this one, and stands for the same contact.
VISCOLB_INLINE bool is_repeated(const WallPlane* planes, int which) {
  constexpr double parallel = 0.97;
  const WallPlane& plane = planes[which];
  for (int i = 0; i < planes_per_ball; ++i) {
    if (i == which || planes[i].owner == fluid || dot(planes[i].normal, plane.normal) < parallel) continue;
    const double lead = plane.distance_squared - planes[i].distance_squared;
    if (lead > 0 || (lead == 0 && i < which)) return true;
  }
  return false;
}

VISCOLB_INLINE bool are_neighbors(const BodyShape& a, const BodyShape& b, const Vec3& apart) {
  if (norm(apart) - (a.bound() + b.bound()) >= neighbor_gap) return false;
  if (norm(apart) - (a.least() + b.least()) < neighbor_gap) return true;
  return separation_of(a.spread(), b.spread(), apart).gap < neighbor_gap;
}

/// Counts a ball's neighbours or, once there is room, writes them.
struct ListNeighbors {
  CellList list;
  const WallPlane* planes;
  Index* offsets;
  Index* entries;
  bool writing;

  KOKKOS_FUNCTION void operator()(Index ball) const {
    const BodiesRef& all = list.all;
    if (all.body_of(ball).is_ghost) {
      if (!writing) offsets[ball] = 0;
      return;
    }
    const Index first = writing ? offsets[ball] : 0;
    Index end = first;
    const auto insert = [&](Index entry) {
      Index place = end++;
      if (!writing) return;
      for (; place > first && entries[place - 1] > entry; --place) entries[place] = entries[place - 1];
      entries[place] = entry;
    };
    for (int i = 0; i < planes_per_ball; ++i) {
      const Index own = ball * planes_per_ball;
      if (planes[own + i].owner != fluid && !is_repeated(planes + own, i)) insert(-1 - (own + i));
    }
    const Ball& here = all.balls[ball];
    list.for_each_near(ball, [&](int other, const Vec3& apart) {
      const Ball& there = all.balls[other];
      if (there.body != here.body && are_neighbors(here.solid(), there.solid(), apart)) insert(other);
    });
    if (!writing) offsets[ball] = end;
  }
};

Bins bins_for(const Domain& domain, double largest_radius) {
  // Wide enough for any listed pair, whose anchors may be a cell further apart, and more across a shear plane.
  const double width = 2 * largest_radius + neighbor_gap + (domain.is_sheared() ? 2 : 1);
  Cell counts{};
  for (int axis = 0; axis < 3; ++axis) counts[axis] = std::max(1, static_cast<int>(domain.cells[axis] / width));
  Bins bins(domain, counts);
  if (domain.is_sheared()) bins.grid.periodic[1] = false;
  return bins;
}

}  // namespace

Neighbors::Neighbors(const Shells& shells, double largest_radius, WallLayer walls)
    : shells_(shells),
      walls_(std::move(walls)),
      bins_(bins_for(shells.layout.domain, largest_radius)),
      first_in_bin_(uninitialized_array<int>("viscolb::particles::first_in_bin", 2 * shells.ball_count + 1)),
      next_in_bin_(uninitialized_array<int>("viscolb::particles::next_in_bin", shells.ball_count)),
      planes_(uninitialized_array<WallPlane>("viscolb::particles::wall_planes", planes_per_ball * shells.ball_count)),
      offsets_(uninitialized_array<Index>("viscolb::particles::neighbor_offsets", shells.ball_count + 1)) {}

auto Neighbors::cell_list() const {
  return CellList{shells_.all, bins_, size_of(first_in_bin_), first_in_bin_.data(), next_in_bin_.data()};
}

void Neighbors::count(const Owner* owners, const Sharing& sharing, ListSizes& sizes) {
  const Index balls = shells_.ball_count;
  const CellList list = cell_list();
  for_each_item("viscolb::particles::empty_bins", list.chain_count, EmptyBins{first_in_bin_.data()});
  for_each_item("viscolb::particles::fill_bins", balls, FillBins{list});
  for_each_item("viscolb::particles::find_walls", size_of(planes_), walls_.count > 0 ? shells_.row_count() : balls,
                FindWallPlane{shells_, owners, walls_.ref(), planes_.data()});

  sharing.merge_by_ball<KeepNearer>(reinterpret_cast<BallPlanes*>(planes_.data()));
  for_each_item("viscolb::particles::count_neighbors", balls, items_per_ball * balls,
                ListNeighbors{list, planes_.data(), offsets_.data(), nullptr, false});
  sizes.add(offsets_.data(), balls, entry_count_);
}

void Neighbors::list() {
  const Index balls = shells_.ball_count;
  reserve(entries_, "viscolb::particles::neighbors", entry_count_);
  for_each_item("viscolb::particles::list_neighbors", balls, items_per_ball * balls,
                ListNeighbors{cell_list(), planes_.data(), offsets_.data(), entries_.data(), true});
}

Index Neighbors::bytes() const {
  return bytes_of(first_in_bin_) + bytes_of(next_in_bin_) + bytes_of(planes_) + bytes_of(offsets_) + bytes_of(entries_);
}

}  // namespace viscolb::detail
