#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/lb/wall_links.hpp>
#include <viscolb/particles/surface.hpp>

namespace viscolb::detail {
namespace {

/// The fraction of `step` after which it enters the ball, from a point outside.
VISCOLB_INLINE double entry_fraction(const Ball& ball, const Vec3& from_center, const Vec3& step) {
  const double approach = -dot(from_center, step);
  const double height = dot(from_center, from_center) - ball.shape.radius * ball.shape.radius;
  // This form of the smaller root loses no digits when the point is close to the surface.
  const double fraction = height / (approach + std::sqrt(max(approach * approach - dot(step, step) * height, 0.0)));
  return min(max(fraction, 0.0), 1.0);
}

/// Counts what a row contributes or, once there is room, writes it.
struct ScanRow {
  Shells shells;
  const Owner* owners;
  LinkTable table;
  bool interpolated;
  bool with_layer;
  Index* link_offsets;
  Index* cell_offsets;
  Index* face_offsets;
  /// Absent while counting.
  ParticleLink* links = nullptr;
  LayerCell* cells = nullptr;
  bool writing = false;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = shells.ball_of_row(row);
    const double link_reach = shells.all.balls[ball].shape.radius + 1.415;
    Index link = writing ? link_offsets[row] : 0;
    Index layer_cell = writing && with_layer ? cell_offsets[row] : 0;
    Index face = writing && with_layer ? face_offsets[row] : 0;
    shells.for_each_in_row(row, 0, with_layer ? halo_width : 1.415, [&](const ShellCell& cell) {
      if (owners[cell.index] != fluid) return;
      if (dot(cell.from_center, cell.from_center) < link_reach * link_reach) add_links(ball, cell, link);
      if (with_layer) add_to_layer(cell, layer_cell, face);
    });
    if (writing) return;
    link_offsets[row] = link;
    cell_offsets[row] = layer_cell;
    face_offsets[row] = face;
  }

  VISCOLB_INLINE void add_links(Index index, const ShellCell& cell, Index& next) const {
    const Ball& ball = shells.all.balls[index];
    // Listed without branches first, because no predictor can guess which directions meet a sphere.
    Vector<std::int16_t, Stencil<3>::size> directions;
    int count = 0;
    for (int i = 1; i < table.size; ++i) {
      directions[count] = static_cast<std::int16_t>(i);
      count += owners[cell.index + table.shift[i]] == owner_of(index) ? 1 : 0;
    }
    for (int n = 0; writing && n < count; ++n) {
      const Vec3& c = table.velocity[directions[n]];
      const double q = interpolated ? entry_fraction(ball, cell.from_center, c) : 0.5;
      const bool has_room = owners[cell.index - table.shift[directions[n]]] == fluid;
      links[next + n] = {cell.index, convert<std::int16_t, 3>(cell.offset), directions[n],
                         has_room ? interpolation_factor(q) : 0, dot(c, ball.slip_towards(cell.from_center + q * c))};
    }
    next += count;
  }

  VISCOLB_INLINE void add_to_layer(const ShellCell& cell, Index& next_cell, Index& next_face) const {
    LayerCell layer = LayerCell::at(cell.position, shells.layout, owners);
    if (!layer.sees_solid()) return;
    layer.first_face = next_face;
    if (writing) cells[next_cell] = layer;
    ++next_cell;
    next_face += layer.face_count();
  }
};

struct DescribeFaces {
  Shells shells;
  const Owner* owners;
  WallLayerRef walls;
  const LayerCell* cells;
  WallFace* faces;
  Curvature* curvatures;
  bool interpolated;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const LayerCell layer = cells[item];
    Index next = layer.first_face;
    Owner touched = fluid;
    bool only_one = true;
    bool touches_ball = false;
    bool is_oblique = false;
    for (int axis = 0; axis < 3; ++axis) {
      for (int side = 0; side < 2; ++side) {
        if (layer.reach[axis][side] != 0) continue;
        const Owner owner = owners[layer.cell + (2 * side - 1) * shells.layout.stride[axis]];
        only_one = only_one && (touched == fluid || touched == owner);
        touches_ball = touches_ball || owner < fluid;
        touched = owner;
        faces[next] =
            owner > fluid ? walls.face(layer.cell, axis, side) : describe(ball_of(owner), layer.position, axis, side);
        is_oblique = is_oblique || faces[next].distance != 0.5;
        ++next;
      }
    }
    using Kind = Curvature::Kind;
    if (touches_ball) {
      curvatures[item] = only_one ? curvature_at(ball_of(touched), layer) : Curvature{Kind::gap, {}, {}};
    } else {
      curvatures[item] = {is_oblique ? Kind::wall : Kind::stepped, {}, {}};
    }
  }

  VISCOLB_INLINE Curvature curvature_at(Index index, const LayerCell& layer) const {
    const Ball& ball = shells.all.balls[index];
    return {Curvature::Kind::sphere, from_ball_to(ball, layer.position, shells.layout.domain),
            velocity_at(ball.lever, shells.all.body_of(index).velocity)};
  }

  VISCOLB_INLINE WallFace describe(Index index, const Cell& cell, int axis, int side) const {
    const Ball& ball = shells.all.balls[index];
    const Vec3 from_center = from_ball_to(ball, cell, shells.layout.domain);
    const Vec3 normal = convert<double, 3>(face_normal(axis, side));
    const double distance = interpolated ? entry_fraction(ball, from_center, normal) : 0.5;
    return {distance, shells.all.surface_velocity(index, from_center + distance * normal),
            velocity_at(ball.lever, shells.all.body_of(index).velocity)[axis]};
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
      const double weight = table.weight[links[l].direction];
      const Vec6 line = links[l].line_of_action(ball, table.velocity[links[l].direction]);
      sum.friction.add_outer(links[l].coupling(weight), line, line);
      sum.mass_source -= links[l].coupling(weight) * line;
      sum.weight += weight;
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

Index parts_per_ball(const Shells& shells) {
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

Surface::Surface(const Shells& shells, Surfaces kind, WallLayer walls, bool with_layer)
    : shells_(shells),
      table_(shells.layout),
      kind_(kind),
      walls_(std::move(walls)),
      with_layer_(with_layer),
      parts_per_ball_(parts_per_ball(shells)),
      link_offsets_(uninitialized_array<Index>("viscolb::particles::link_offsets", shells.row_count() + 1)),
      cell_offsets_(uninitialized_array<Index>("viscolb::particles::cell_offsets", shells.row_count() + 1)),
      face_offsets_(uninitialized_array<Index>("viscolb::particles::face_offsets", shells.row_count() + 1)),
      link_sums_(uninitialized_array<LinkSums>("viscolb::particles::link_sums", part_count())) {}

void Surface::rebuild(const Owner* owners, Index body_count, const Sharing& sharing) {
  const Index rows = shells_.row_count();
  ScanRow scan{shells_,
               owners,
               table_,
               kind_ == Surfaces::interpolated,
               with_layer_,
               link_offsets_.data(),
               cell_offsets_.data(),
               face_offsets_.data()};
  shells_.for_each_row("viscolb::particles::count_surface", scan);
  link_count_ = counts_to_offsets(link_offsets_.data(), rows);
  reserve(links_, "viscolb::particles::links", link_count_);
  if (with_layer_) {
    layer_.count = counts_to_offsets(cell_offsets_.data(), rows);
    reserve(layer_.cells, "viscolb::particles::layer_cells", layer_.count);
    reserve(layer_.curvatures, "viscolb::particles::curvatures", layer_.count);
    reserve(layer_.faces, "viscolb::particles::layer_faces", counts_to_offsets(face_offsets_.data(), rows));
  }
  scan.links = links_.data();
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
                              layer_.curvatures.data(), kind_ == Surfaces::interpolated});
}

Index Surface::bytes() const {
  return 3 * bytes_of(link_offsets_) + bytes_of(links_) + bytes_of(link_sums_) + layer_.bytes();
}

}  // namespace viscolb::detail
