// A plane through the middle of a set-up, as the grid will see it. It needs no simulation.
#pragma once

#include <viscolb/particles/detail/shape_of.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

constexpr int text_view_columns = 76;

class GeometryView {
 public:
  /// What fills a place, as the letter that stands for it.
  enum Content : char {
    open = '.',
    wall = '#',
    particle = 'o',
    inlet = 'I',
    outlet = 'O',
    mirror = 'S',
    periodic = '~'
  };

  /// Seen along the axis `normal`, with at most so many places along an edge.
  GeometryView(const Settings& settings, int normal, int max_places);

  int columns() const { return places_.extent(0) - 2; }
  int rows() const { return places_.extent(1) - 2; }

  /// Places −1, columns() and rows() are the faces.
  Content at(int column, int row) const { return contents_[places_.offset({column, row, 0})]; }

  /// The axes, and their ranges.
  std::string caption(const Units& units) const;
  std::string as_text(const Units& units) const;

 private:
  Cell cell_at(int column, int row) const;
  Content beyond(const Settings& settings, const Cell& cell, Face face) const;
  void add_sphere(const Vec3& center, const BodyShape& solid);

  Domain domain_;
  int normal_;
  /// Across, and upwards.
  Vector<int, 2> axes_;
  Box places_;
  std::vector<Content> contents_;
};

}  // namespace viscolb::detail::study
