#include <fmt/format.h>

#include <algorithm>
#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>
#include <viscolb/study/detail/output/geometry_view.hpp>

namespace viscolb::detail::study {

GeometryView::GeometryView(const Settings& settings, int normal, int max_places)
    : domain_(settings.domain), normal_(normal), axes_{normal == 0 ? 1 : 0, normal == 2 ? 1 : 2} {
  const double longest = std::max({domain_.cells[axes_[0]], domain_.cells[axes_[1]], max_places});
  const auto count = [&](int axis) {
    return std::max(1, static_cast<int>(std::lround(domain_.cells[axis] * (max_places / longest))));
  };
  places_ = {{-1, -1, 0}, {count(axes_[0]) + 1, count(axes_[1]) + 1, 1}};
  const WallFinder walls(settings);
  for_each_cell(places_, [&](const Cell& place) {
    const Cell cell = cell_at(std::clamp(place[0], 0, columns() - 1), std::clamp(place[1], 0, rows() - 1));
    Content content = walls.is_solid(domain_.center(cell)) ? wall : open;
    for (int i = 0; i < 2 && content == open; ++i) {
      if (place[i] < 0 || place[i] + 1 == places_.upper[i])
        content = beyond(settings, cell, face_of(axes_[i], place[i] < 0 ? 0 : 1));
    }
    contents_.push_back(content);
  });
  for (const Particle& body : settings.particles) {
    for (const Sphere& sphere : body.spheres)
      add_sphere(body.position + body.orientation.rotate(sphere.center), shape_of(sphere, body.orientation));
  }
}

Cell GeometryView::cell_at(int column, int row) const {
  Cell cell{};
  cell[normal_] = domain_.cells[normal_] / 2;
  cell[axes_[0]] = static_cast<int>((column + 0.5) * domain_.cells[axes_[0]] / columns());
  cell[axes_[1]] = static_cast<int>((row + 0.5) * domain_.cells[axes_[1]] / rows());
  return cell;
}

GeometryView::Content GeometryView::beyond(const Settings& settings, const Cell& cell, Face face) const {
  const Openings& openings = settings.openings;
  const auto opens = [&](const auto& opening) {
    return opening.face == face && (!opening.region || opening.region->contains(center_of_face(domain_, cell, face)));
  };
  if (std::any_of(openings.inlets.begin(), openings.inlets.end(), opens)) return inlet;
  if (std::any_of(openings.outlets.begin(), openings.outlets.end(), opens)) return outlet;
  if (std::count(openings.symmetry_planes.begin(), openings.symmetry_planes.end(), face) > 0) return mirror;
  return domain_.periodic[axis_of(face)] ? periodic : wall;
}

void GeometryView::add_sphere(const Vec3& center, const BodyShape& solid) {
  const double radius = solid.bound();
  const auto offset_of = [&](int column, int row) {
    return domain_.nearest_image(domain_.center(cell_at(column, row)) - center);
  };
  if (std::abs(offset_of(0, 0)[normal_]) >= radius) return;
  for (int row = 0; row < rows(); ++row) {
    if (std::abs(offset_of(0, row)[axes_[1]]) >= radius) continue;
    for (int column = 0; column < columns(); ++column) {
      if (solid.holds(offset_of(column, row))) contents_[places_.offset({column, row, 0})] = particle;
    }
  }
}

std::string GeometryView::caption(const Units& units) const {
  const Vec3 end = units.position(convert<double, 3>(domain_.cells));
  const auto range = [&](int axis) {
    return fmt::format("{} from {:.4g} to {:.4g}", "xyz"[axis], units.origin[axis], end[axis]);
  };
  const double depth = units.position(domain_.center(cell_at(0, 0)))[normal_];
  return fmt::format("{} across, {} upwards{}{}", range(axes_[0]), range(axes_[1]),
                     domain_.dimensions == 3 ? fmt::format(", at {} = {:.4g}", "xyz"[normal_], depth) : "",
                     units.is_si ? ", in m" : "");
}

std::string GeometryView::as_text(const Units& units) const {
  std::string text;
  // A letter is twice as high as it is wide.
  for (int row = rows(); row >= -1; row -= row == rows() || row == 0 ? 1 : 2) {
    text += "  ";
    for (int column = -1; column <= columns(); ++column) text += at(column, row);
    text += '\n';
  }
  return text + "  " + caption(units) + "\n  # wall, o particle, I inlet, O outlet, S symmetry plane, ~ periodic\n";
}

}  // namespace viscolb::detail::study
