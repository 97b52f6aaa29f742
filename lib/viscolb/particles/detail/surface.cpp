#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/particles/detail/surface.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {
namespace {

/// The longest link, and the furthest cell of a fit.
constexpr double link_length = 1.415;
constexpr double fit_reach = 2.237;

/// Counts what a row contributes or, once there is room, writes it.
struct ScanRow {
  Shells shells;
  const Owner* owners;
  LinkTable table;
  bool interpolated;
  Surface::Layer layer_kind;
  Index* link_offsets;
  Index* sealed_offsets;
  Index* cell_offsets;
  Index* face_offsets;
  Index* fitted_offsets;
  /// Absent while counting.
  ParticleLink* links = nullptr;
  LinkClosure* closures = nullptr;
  SealedLink* sealed = nullptr;
  LayerCell* cells = nullptr;
  bool writing = false;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = shells.ball_of_row(row);
    const bool with_layer = layer_kind != Surface::Layer::none;
    const double link_reach = shells.all.balls[ball].solid().bound() + link_length;
    Index link = writing ? link_offsets[row] : 0;
    Index sealed_link = writing ? sealed_offsets[row] : 0;
    Index layer_cell = writing && with_layer ? cell_offsets[row] : 0;
    Index face = writing && with_layer ? face_offsets[row] : 0;
    Index fitted = 0;
    shells.for_each_in_row(row, 0, with_layer ? fit_reach : link_length, [&](const ShellCell& cell) {
      const Owner owner = owners[cell.index];
      if (owner < fluid && shells.all.balls[ball_of(owner)].body == shells.all.balls[ball].body) return;
      if (dot(cell.from_center, cell.from_center) < link_reach * link_reach)
        add_links(ball, cell, owner == fluid ? link : sealed_link);
      if (with_layer && owner == fluid && shells.layout.owned.contains(cell.position))
        fitted += add_to_layer(cell, layer_cell, face) == ball ? 1 : 0;
    });
    if (writing) return;
    link_offsets[row] = link;
    sealed_offsets[row] = sealed_link;
    cell_offsets[row] = layer_cell;
    face_offsets[row] = face;
    fitted_offsets[row] = fitted;
  }

  VISCOLB_INLINE void add_links(Index index, const ShellCell& cell, Index& next) const {
    const Ball& ball = shells.all.balls[index];
    // Listed without branches first, because no predictor can guess which directions meet a sphere.
    Vector<std::int8_t, Stencil<3>::size> directions;
    int count = 0;
    for (int i = 1; i < table.size; ++i) {
      directions[count] = static_cast<std::int8_t>(i);
      count += owners[cell.index + table.shift[i]] == owner_of(index) ? 1 : 0;
    }
    const Owner owner = owners[cell.index];
    const bool is_vented = writing && count > 0 && interpolated && owner == fluid && is_in_pocket(cell.index);
    for (int n = 0; writing && n < count; ++n) {
      const int direction = directions[n];
      if (owner != fluid) {
        sealed[next + n] = {owner, direction, cell.from_center, shells.layout.domain.center(cell.position)};
        continue;
      }
      const Vec3& c = table.velocity[direction];
      const LinkClosure closure = closures[next + n] =
          interpolated && !is_vented ? closure_of(cell, direction, ball.solid().entry_fraction(cell.from_center, c))
                                     : LinkClosure::of(0.5, cell.index, direction, LinkOrder::plain);
      links[next + n] = {
          cell.index,
          convert<std::int16_t, 3>(cell.offset),
          directions[n],
          is_vented,
          dot(c, ball.slip_towards(cell.from_center + closure.fraction * c) - ball.placement.velocity_of(cell.image)),
          6 * table.weight[direction] * closure.gain()};
    }
    next += count;
  }

  /// Whether all the fluid that a cell can reach lies within one link of it.
  VISCOLB_INLINE bool is_in_pocket(Index cell) const {
    for (int i = 1; i < table.size; ++i) {
      if (owners[cell + table.shift[i]] != fluid) continue;
      if (owners[cell + 2 * table.shift[i]] == fluid) return false;
      for (int j = 1; j < table.size; ++j) {
        const Vec3 both = table.velocity[i] + table.velocity[j];
        if (dot(both, both) > 2 && owners[cell + table.shift[i] + table.shift[j]] == fluid) return false;
      }
    }
    return true;
  }

  VISCOLB_INLINE LinkClosure closure_of(const ShellCell& cell, int direction, double fraction) const {
    const Layout& layout = shells.layout;
    const Cell behind = cell.position - convert<int, 3>(table.velocity[direction]);
    const bool is_inner = layout.owned.contains(behind);
    const bool is_beyond_opening = !is_inner && (!layout.domain.box().contains(layout.domain.wrap(behind)) ||
                                                 layout.is_beyond_shear_plane(behind));
    auto closure = LinkClosure::of(fraction, layout.index(is_inner ? behind : layout.wrap(behind)), direction,
                                   is_beyond_opening ? LinkOrder::linear : LinkOrder::parabolic);
    closure.fit_into_room(owners + cell.index, table.shift[direction]);
    return closure;
  }

  /// Returns the ball to whose fit the cell is left, or −1.
  VISCOLB_INLINE Index add_to_layer(const ShellCell& cell, Index& next_cell, Index& next_face) const {
    LayerCell layer = LayerCell::at(cell.position, shells.layout, owners);
    if (!layer.sees_solid()) return -1;
    if (layer_kind == Surface::Layer::fitted && !choose_closure(layer)) return -1;
    layer.first_face = next_face;
    if (writing) cells[next_cell] = layer;
    ++next_cell;
    if (layer.closure == Closure::fitted) return layer.patch;
    next_face += layer.face_count();
    return -1;
  }

  /// A cell is left to the fit of the nearest ball that it sees, unless it touches another solid. Returns false if the
  /// walls' own layer has it.
  VISCOLB_INLINE bool choose_closure(LayerCell& layer) const {
    const Layout& layout = shells.layout;
    const int reach = layer.face_count() > 0 ? 0 : 1;
    Owner chosen = fluid;
    bool is_in_gap = false;
    for (int face = 0; face < 6; ++face) {
      if (layer.reach[face / 2][face % 2] != reach) continue;
      const Owner seen = owners[layer.cell + (reach + 1) * layout.shift(face_normal(face / 2, face % 2))];
      if (seen == chosen) continue;
      is_in_gap = is_in_gap || (reach == 0 && chosen != fluid);
      if (chosen >= fluid || (seen < fluid && distance_to(seen, layer) < distance_to(chosen, layer))) chosen = seen;
    }
    if (chosen < fluid && !is_in_gap) {
      layer.closure = Closure::fitted;
      layer.patch = static_cast<int>(ball_of(chosen));
      return true;
    }
    layer.closure = Closure::oblique;
    return layout.domain.dimensions == 3 ? has_particle_within_fit<3>(owners, layer.cell, layout.stride)
                                         : has_particle_within_fit<2>(owners, layer.cell, layout.stride);
  }

  VISCOLB_INLINE double distance_to(Owner owner, const LayerCell& layer) const {
    const Ball& ball = shells.all.balls[ball_of(owner)];
    return ball.solid().distance(from_ball_to(ball, layer.position, shells.layout.domain));
  }
};

struct DescribeFaces {
  Shells shells;
  const Owner* owners;
  WallLayerRef walls;
  const LayerCell* cells;
  WallFace* faces;
  bool interpolated;
  bool hands_over;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const LayerCell layer = cells[item];
    if (layer.closure == Closure::fitted) return;
    Index next = layer.first_face;
    for (int axis = 0; axis < 3; ++axis) {
      for (int side = 0; side < 2; ++side) {
        if (layer.reach[axis][side] != 0) continue;
        const Owner owner = owners[layer.cell + (2 * side - 1) * shells.layout.stride[axis]];
        faces[next++] =
            owner > fluid ? walls.face(layer.cell, axis, side) : describe(ball_of(owner), layer.position, axis, side);
      }
    }
  }

  VISCOLB_INLINE WallFace describe(Index index, const Cell& cell, int axis, int side) const {
    const Ball& ball = shells.all.balls[index];
    const Vec3 from_center = from_ball_to(ball, cell, shells.layout.domain);
    const Vec3 normal = convert<double, 3>(face_normal(axis, side));
    const double distance = interpolated ? ball.solid().entry_fraction(from_center, normal) : 0.5;
    const int image = ball.placement.image_holding(cell);
    return {distance, shells.all.surface_velocity(index, from_center + distance * normal, image),
            hands_over ? shells.all.rigid_velocity(index, ball.is_round ? Vec3{} : from_center + distance * normal,
                                                   image)[axis]
                       : 0};
  }
};

struct SumLinks {
  const Ball* balls;
  const ParticleLink* links;
  LinkTable table;
  Parts parts;
  Surface::LinkSums* sums;

  KOKKOS_FUNCTION void operator()(Index part) const {
    const Ball ball = balls[parts.group(part)];
    Surface::LinkSums sum{};
    for (Index l = parts.begin(part), end = parts.end(part); l < end; ++l) {
      const Vec6 line = links[l].line_of_action(ball, table.velocity[links[l].direction]);
      sum.friction.add_outer(links[l].coupling, line, line);
      sum.mass_source -= links[l].coupling * line;
      sum.weight += table.weight[links[l].direction];
    }
    sums[part] = sum;
  }
};

struct SetFriction {
  Body* bodies;
  const Surface::LinkSums* sums;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Body& body = bodies[index];
    const Surface::LinkSums& sum = sums[index];
    body.friction = sum.friction;
    body.mass_source = sum.mass_source;
    body.link_weight = sum.weight;
  }
};

Index count_parts(const Shells& shells) {
  // A CPU needs only enough parts to share one ball among its threads, and a GPU as many as it can get.
  constexpr Index rows_per_part = on_gpu ? 2 : 32;
  return std::max<Index>(2, shells.rows_per_ball() / rows_per_part);
}

}  // namespace

LinkTable::LinkTable(const Layout& layout)
    : size(layout.domain.dimensions == 3 ? Stencil<3>::size : Stencil<2>::size), velocity{}, weight{}, shift{} {
  for (int i = 0; i < size; ++i) {
    velocity[i] = convert<double, 3>(Stencil<3>::velocity(i));
    weight[i] = layout.domain.dimensions == 3 ? Stencil<3>::weight(i) : Stencil<2>::weight(i);
    shift[i] = layout.shift(Stencil<3>::velocity(i));
  }
}

Surface::Surface(const Shells& shells, Surfaces kind, WallLayer walls, Layer layer)
    : shells_(shells),
      table_(shells.layout),
      kind_(kind),
      walls_(std::move(walls)),
      layer_kind_(layer),
      parts_per_ball_(count_parts(shells)),
      link_offsets_(uninitialized_array<Index>("viscolb::particles::link_offsets", shells.row_count() + 1)),
      sealed_offsets_(uninitialized_array<Index>("viscolb::particles::sealed_offsets", shells.row_count() + 1)),
      cell_offsets_(uninitialized_array<Index>("viscolb::particles::cell_offsets", shells.row_count() + 1)),
      face_offsets_(uninitialized_array<Index>("viscolb::particles::face_offsets", shells.row_count() + 1)),
      fitted_offsets_(uninitialized_array<Index>("viscolb::particles::fitted_offsets", shells.row_count() + 1)),
      link_sums_(uninitialized_array<LinkSums>("viscolb::particles::link_sums", part_count())) {}

auto Surface::row_scan(const Owner* owners) const {
  return ScanRow{shells_.beyond_faces(),
                 owners,
                 table_,
                 kind_ == Surfaces::interpolated,
                 layer_kind_,
                 link_offsets_.data(),
                 sealed_offsets_.data(),
                 cell_offsets_.data(),
                 face_offsets_.data(),
                 fitted_offsets_.data()};
}

void Surface::count(const Owner* owners, ListSizes& sizes) {
  const Index rows = shells_.row_count();
  shells_.for_each_row("viscolb::particles::count_surface", row_scan(owners));
  sizes.add(link_offsets_.data(), rows, link_count_);
  sizes.add(sealed_offsets_.data(), rows, sealed_count_);
  if (layer_kind_ == Layer::none) return;
  sizes.add(cell_offsets_.data(), rows, layer_.count);
  sizes.add(face_offsets_.data(), rows, face_count_);
  sizes.add(fitted_offsets_.data(), rows, fitted_count_);
}

void Surface::list(const Owner* owners, Index body_count, const Sharing& sharing) {
  reserve(links_, "viscolb::particles::links", link_count_);
  reserve(closures_, "viscolb::particles::link_closures", link_count_);
  reserve(sealed_, "viscolb::particles::sealed_links", sealed_count_);
  reserve(layer_.cells, "viscolb::particles::layer_cells", layer_.count);
  reserve(layer_.faces, "viscolb::particles::layer_faces", face_count_);
  ScanRow scan = row_scan(owners);
  scan.links = links_.data();
  scan.closures = closures_.data();
  scan.sealed = sealed_.data();
  scan.cells = layer_.cells.data();
  scan.writing = true;
  shells_.for_each_row("viscolb::particles::list_surface", scan);

  for_each_item("viscolb::particles::sum_links", part_count(), link_count_,
                SumLinks{shells_.all.balls, links_.data(), table_, link_parts(), link_sums_.data()});
  for_each_item("viscolb::particles::friction", body_count,
                SetFriction{shells_.all.bodies, sharing.sum_by_body(link_parts(), link_sums_.data())});
}

void Surface::update_face_velocities(const Owner* owners) {
  for_each_item("viscolb::particles::describe_faces", layer_.count,
                DescribeFaces{shells_, owners, walls_.ref(), layer_.cells.data(), layer_.faces.data(),
                              kind_ == Surfaces::interpolated, layer_kind_ == Layer::handed_over});
}

Index Surface::bytes() const {
  return 5 * bytes_of(link_offsets_) + bytes_of(sealed_) + bytes_of(links_) + bytes_of(closures_) +
         bytes_of(link_sums_) + layer_.bytes();
}

}  // namespace viscolb::detail
