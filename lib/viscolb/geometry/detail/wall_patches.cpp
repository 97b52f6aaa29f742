#include <algorithm>
#include <optional>
#include <viscolb/core/detail/dense.hpp>
#include <viscolb/core/detail/host_loop.hpp>
#include <viscolb/geometry/detail/wall_patches.hpp>
#include <viscolb/grid/detail/halo.hpp>

namespace viscolb::detail {
namespace {

/// In cells. A surface that departs further from its patch has an edge there.
constexpr double largest_misfit = 0.1;
/// A fit reaches three cells into the fluid, and must not come to the centre of a hollow.
constexpr double deepest_hollow = -1.0 / 3;
constexpr double sharpest_bulge = 1 / 1.5;

struct WallPoint {
  Vec3 position;
  Vec3 link;
  bool is_half_way;
};

/// Where the links of each cell meet the walls, from the cell's centre. Each is found once, and serves many fits.
class WallPoints {
 public:
  explicit WallPoints(const CellMap& map) : map_(map) {}

  const std::vector<WallPoint>& of(const Cell& cell) {
    const auto [entry, is_new] = found_.try_emplace(map_.layout().index(cell));
    if (!is_new) return entry->second;
    for_each_link_direction(map_.layout().domain.dimensions, [&, &points = entry->second](const Cell& direction) {
      if (map_.is_open(cell, direction)) return;
      const double fraction = map_.fraction_in_fluid(cell, direction);
      const Vec3 link = convert<double, 3>(direction);
      points.push_back({fraction * link, link, fraction == 0.5});
    });
    return entry->second;
  }

  /// Those of the cell and of its neighbours.
  std::vector<WallPoint> around(const Cell& cell) {
    const Cell corner{1, 1, map_.layout().domain.dimensions - 2};
    std::vector<WallPoint> points;
    for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& offset) {
      if (!map_.is_fluid(cell + offset)) return;
      for (WallPoint point : of(cell + offset)) {
        point.position += convert<double, 3>(offset);
        points.push_back(point);
      }
    });
    return points;
  }

 private:
  const CellMap& map_;
  std::unordered_map<Index, std::vector<WallPoint>> found_;
};

/// Leaves out the far side of a thin wall, and the wall across a gap.
bool belongs_to(const Patch& patch, const WallPoint& point) {
  constexpr double grazing = 0.05;
  return dot(point.link, patch.normal) < -grazing && patch.coordinates(point.position)[2] < 1;
}

/// One Gauss-Newton step: a quadratic is fitted to the points' distances, and taken off the patch. Returns its size.
double improve(Patch& patch, const std::vector<WallPoint>& points, int dimensions) {
  constexpr int unknowns = 6;
  constexpr double regularisation = 1e-9;
  Vector<Vector<double, unknowns + 1>, unknowns> rows{};
  for (int i = 0; i < unknowns; ++i) rows[i][i] = regularisation;
  for (const WallPoint& point : points) {
    if (!belongs_to(patch, point)) continue;
    const Vec3 p = patch.coordinates(point.position);
    const Vector<double, unknowns + 1> row{
        1, p[0], p[1], p[0] * p[0] / 2, p[1] * p[1] / 2, p[0] * p[1], patch.distance(point.position)};
    const double weight = 1 / (1 + p[0] * p[0] + p[1] * p[1]);
    for (int i = 0; i < unknowns; ++i) rows[i] += (weight * row[i]) * row;
  }
  solve_in_place(rows);
  Vector<double, unknowns> misfit{};
  for (int i = 0; i < unknowns; ++i) misfit[i] = rows[i][unknowns];

  const double first = patch.curvatures[0] - misfit[3];
  const double second = patch.curvatures[1] - misfit[4];
  const double mean = (first + second) / 2;
  // The sharper direction comes first.
  const double sign = mean < 0 ? -1 : 1;
  const double spread = sign * std::hypot((first - second) / 2, misfit[5]);
  const double angle = dimensions == 3 ? std::atan2(-sign * misfit[5], sign * (first - second) / 2) / 2 : 0;

  const Vec3 tilted = patch.normal - misfit[1] * patch.tangents[0] - misfit[2] * patch.tangents[1];
  const Vec3 normal = (1 / norm(tilted)) * tilted;
  Vec3 tangent = std::cos(angle) * patch.tangents[0] + std::sin(angle) * patch.tangents[1];
  tangent -= dot(tangent, normal) * normal;
  tangent *= 1 / norm(tangent);
  patch = Patch{patch.foot + misfit[0] * patch.normal,
                {tangent, cross(normal, tangent)},
                normal,
                {mean + spread, dimensions == 3 ? mean - spread : 0}}
              .closest_to({});
  return std::sqrt(dot(misfit, misfit));
}

std::optional<Patch> fit_patch(const std::vector<WallPoint>& own, const std::vector<WallPoint>& around,
                               int dimensions) {
  constexpr int max_rounds = 8;
  constexpr double tolerance = 1e-7;
  if (std::all_of(around.begin(), around.end(), [](const WallPoint& point) { return point.is_half_way; })) return {};
  Vec3 inwards{};
  Vec3 middle{};
  for (const WallPoint& point : own) {
    inwards += (1 / dot(point.link, point.link)) * point.link;
    middle += (1.0 / static_cast<double>(own.size())) * point.position;
  }
  if (norm(inwards) < 0.5) return {};
  Patch patch = Patch::plane(middle, (-1 / norm(inwards)) * inwards).closest_to({});
  for (int round = 0; round < max_rounds && improve(patch, around, dimensions) > tolerance; ++round) {
  }

  // Written so that a fit which is not finite fails them.
  const auto lies_on_it = [&](const WallPoint& point) {
    return std::abs(patch.distance(point.position)) < largest_misfit;
  };
  const auto is_gentle = [](double curvature) { return curvature > deepest_hollow && curvature < sharpest_bulge; };
  int support = 0;
  for (const WallPoint& point : around) {
    if (!belongs_to(patch, point)) continue;
    if (!lies_on_it(point)) return {};
    ++support;
  }
  const bool is_smooth = support > 3 * (dimensions - 1) && std::all_of(own.begin(), own.end(), lies_on_it) &&
                         is_gentle(patch.curvatures[0]) && is_gentle(patch.curvatures[1]);
  return is_smooth ? std::optional(patch) : std::nullopt;
}

std::optional<Cell> direction_of_wall_face(const CellMap& map, const Cell& cell) {
  for (int face = 0; face < 2 * map.layout().domain.dimensions; ++face) {
    if (!map.is_fluid(cell + face_normal(face / 2, face % 2))) return face_normal(face / 2, face % 2);
  }
  return {};
}

/// The cells of a batch share the points that they find.
std::vector<std::vector<WallSample>> fit_in_batches(const CellMap& map) {
  constexpr std::size_t cells_per_batch = 512;
  const Layout& layout = map.layout();
  const std::vector<Cell>& cells = map.cells_near_walls();
  std::vector<std::vector<WallSample>> batches((cells.size() + cells_per_batch - 1) / cells_per_batch);
  for_each_on_host(
      "fitting the walls' surfaces", static_cast<Index>(batches.size()), map.is_thread_safe(), [&](Index batch) {
        WallPoints points(map);
        for (std::size_t i = batch * cells_per_batch; i < std::min(cells.size(), (batch + 1) * cells_per_batch); ++i) {
          const Cell& cell = cells[i];
          const std::optional<Cell> direction = direction_of_wall_face(map, cell);
          if (!direction) continue;
          const std::vector<WallPoint> around = points.around(cell);
          const std::optional<Patch> patch = fit_patch(points.of(cell), around, layout.domain.dimensions);
          if (!patch) continue;
          batches[batch].push_back({*patch,
                                    cell,
                                    map.owners()[layout.index(cell + *direction)],
                                    point_on_link(layout.domain, cell, *direction, 0) + patch->foot,
                                    cell,
                                    {1, 1, 1}});
        }
      });
  return batches;
}

}  // namespace

WallPatches::WallPatches(const CellMap& map) {
  const Layout& layout = map.layout();
  if (map.has_oblique_links()) {
    for (const std::vector<WallSample>& batch : fit_in_batches(map)) {
      for (const WallSample& sample : batch) add(layout, sample);
    }
  }
  owned_count_ = static_cast<int>(samples_.size());
  exist_on_any_rank_ = on_any_rank(map.communicator(), owned_count_ > 0);
  if (!exist_on_any_rank_) return;
  copy_to_images(map);
  copy_to_ghosts(map);
}

void WallPatches::add(const Layout& layout, const WallSample& sample) {
  places_.emplace(layout.index(sample.cell), static_cast<int>(samples_.size()));
  samples_.push_back(sample);
}

void WallPatches::copy_to_images(const CellMap& map) {
  struct Request {
    Cell image;
    Cell original;
  };
  const Layout& layout = map.layout();
  ByRank<Request> requests(map.communicator().size());
  for_each_image(layout, halo_width, [&](const Cell& image, const Cell& original) {
    if (map.is_fluid(image)) requests[map.partition().rank_of(original)].push_back({image, original});
  });
  ByRank<WallSample> answers;
  for (const std::vector<Request>& asked : deliver(map.communicator(), requests)) {
    std::vector<WallSample>& found = answers.emplace_back();
    for (const Request& request : asked) {
      const int place = of(layout.index(request.original));
      if (place != none) found.emplace_back(samples_[place]).cell = request.image;
    }
  }
  for (const std::vector<WallSample>& arrived : deliver(map.communicator(), answers)) {
    for (const WallSample& sample : arrived) add(layout, sample);
  }
}

void WallPatches::copy_to_ghosts(const CellMap& map) {
  for (const Cell& ghost : map.ghosts()) {
    const Continuation beyond = map.continuation(ghost);
    const int place = of(map.layout().index(beyond.cell()));
    if (place == none) continue;
    WallSample sample = samples_[place];
    Patch& patch = sample.patch;
    for (Vec3* vector : {&patch.foot, &patch.normal, &patch.tangents[0], &patch.tangents[1]}) {
      *vector = beyond.mirrored(*vector);
    }
    sample.cell = ghost;
    sample.parity = beyond.parity;
    add(map.layout(), sample);
  }
}

}  // namespace viscolb::detail
