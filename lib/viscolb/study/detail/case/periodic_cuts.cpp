#include <fmt/format.h>

#include <map>
#include <viscolb/study/detail/case/periodic_cuts.hpp>

namespace viscolb::detail::study {

void note_periodic_cuts(const Settings& settings, CaseContext& context) {
  const Domain& domain = settings.domain;
  const ShapeSet walls(settings.walls);
  std::map<int, Face> cuts;
  for (int axis = 0; axis < domain.dimensions && !settings.walls.empty(); ++axis) {
    if (!domain.periodic[axis]) continue;
    for_each_cell(cells_at(face_of(axis, 0), domain), [&](const Cell& cell) {
      constexpr double just_off = 0.01;
      const auto wall_at = [&](int side, double offset) {
        Vec3 point = domain.center(cell);
        point[axis] = side * domain.cells[axis] + offset;
        return walls.last_containing(point);
      };
      // A wall that ends on the face, as a picture does, has lost nothing.
      for (const int side : {0, 1}) {
        const int wall = wall_at(side, just_off);
        const auto is_free = [&](double offset) { return wall_at(1 - side, offset) == ShapeSet::none; };
        if (wall == ShapeSet::none || wall_at(side, -just_off) != wall || !is_free(just_off) || !is_free(-just_off))
          continue;
        const double far_out = (2 * side - 1) * 100.0 * domain.cells[axis];
        const bool is_half_space = wall_at(side, far_out) == wall && is_free(-far_out);
        if (!is_half_space) cuts.emplace(wall, face_of(axis, side));
      }
    });
  }
  for (const auto& [wall, face] : cuts) {
    context.notes.push_back(
        fmt::format("the periodic face {} cuts wall '{}', and what lies beyond it is left out. To have it come back in "
                    "on the other "
                    "side, give its shape repeat = true",
                    name_of(face), settings.walls[wall].name));
  }
}

}  // namespace viscolb::detail::study
