#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <viscolb/study/detail/case/thin_features.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double just_off = 0.01;

struct ThinPlaces {
  Index count = 0;
  Vec3 first{};
};

/// For a point outside the domain.
bool lies_beyond_opening(const Settings& settings, const Vec3& point) {
  const auto is_passed = [&](Face face) {
    const int axis = axis_of(face);
    return side_of(face) == 0 ? point[axis] < 0 : point[axis] > settings.domain.cells[axis];
  };
  const std::vector<Face> faces = open_faces(settings.openings);
  return std::any_of(faces.begin(), faces.end(), is_passed);
}

/// Whether the wall, or the fluid, that begins at a surface ends within a cell.
bool ends_soon(const Settings& settings, const WallFinder& walls, const Vec3& start, const Vec3& direction,
               bool is_solid) {
  for (const double depth : {0.1, 0.3, 0.5, 0.7, 0.95}) {
    const Vec3 point = start + depth * direction;
    if (!walls.is_within(point)) return !is_solid && !lies_beyond_opening(settings, point);
    if (walls.is_solid(point) != is_solid) return true;
  }
  return false;
}

}  // namespace

Index note_thin_features(const Settings& settings, const std::vector<std::vector<SurfacePoint>>& surfaces,
                         CaseContext& context) {
  const WallFinder walls(settings);
  Index total = 0;
  for (std::size_t wall = 0; wall < surfaces.size(); ++wall) {
    // The gaps, and then the solids.
    Vector<ThinPlaces, 2> places{};
    for (const auto& [position, normal] : surfaces[wall]) {
      if (!walls.is_within(position + just_off * normal) || !walls.is_within(position - just_off * normal)) continue;
      const bool is_solid_ahead = walls.is_solid(position + just_off * normal);
      if (is_solid_ahead == walls.is_solid(position - just_off * normal)) continue;
      for (const bool is_solid : {false, true}) {
        ThinPlaces& found = places[is_solid ? 1 : 0];
        if (!ends_soon(settings, walls, position, is_solid == is_solid_ahead ? normal : -normal, is_solid)) continue;
        if (found.count++ == 0) found.first = context.units.position(position);
      }
    }
    for (const int kind : {0, 1}) {
      const ThinPlaces& found = places[kind];
      total += found.count;
      if (found.count == 0) continue;
      context.notes.push_back(fmt::format(
          "{} '{}' is thinner than a cell at {} of {} points tried, such as ({:.4g}): the grid may {} there",
          kind == 1 ? "wall" : "the gap beside wall", settings.walls[wall].name, found.count, surfaces[wall].size(),
          fmt::join(found.first.values, found.first.values + settings.domain.dimensions, ", "),
          kind == 1 ? "leak" : "close it"));
    }
  }
  return total;
}

}  // namespace viscolb::detail::study
