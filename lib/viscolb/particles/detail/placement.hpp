// Where a ball lies on the grid.
//
// In a sheared domain, a ball that reaches across a plane meets cells there that are shifted by a fraction, and that
// move. They are called its image's: 1 above the domain, −1 below, and 0 within it.
#pragma once

#include <cmath>
#include <viscolb/grid/domain.hpp>

namespace viscolb::detail {

struct Placement {
  /// The cell that holds the centre, within the domain, and the centre as seen from that cell's centre.
  Cell anchor;
  Vec3 excess;

  /// The rest is 0 unless the domain is sheared. Its cells along y, and how many of those heights the ball has risen.
  int height = 0;
  double periods = 0;
  double velocity_jump = 0;
  /// The offset of the image above, and the same within a period: in whole cells, and the rest.
  double shear_offset = 0;
  int whole_slide = 0;
  double slide_excess = 0;

  VISCOLB_INLINE static Placement of(Vec3 center, const Domain& domain, double shear_offset = 0) {
    Placement placement{};
    placement.set_shear(center[1], domain, shear_offset);
    center[0] -= placement.periods * shear_offset;
    const Vec3 corner{std::floor(center[0]), std::floor(center[1]), std::floor(center[2])};
    const Vec3 wrapped = domain.images().wrap(corner);
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      placement.anchor[axis] = static_cast<int>(wrapped[axis]);
      placement.excess[axis] = center[axis] - corner[axis] - 0.5;
    }
    return placement;
  }

  VISCOLB_INLINE void set_shear(double y, const Domain& domain, double offset) {
    if (!domain.is_sheared()) return;
    height = domain.cells[1];
    periods = std::floor(std::floor(y) / height);
    velocity_jump = domain.velocity_jump();
    shear_offset = offset;
    const double slide = std::fmod(offset, static_cast<double>(domain.cells[0]));
    whole_slide = static_cast<int>(std::round(slide));
    slide_excess = slide - whole_slide;
  }

  /// That in which a cell of the domain lies, if it is so far from the anchor.
  VISCOLB_INLINE int image_at(const Cell& offset) const {
    const int y = anchor[1] + offset[1];
    return height == 0 ? 0 : (y >= height ? 1 : 0) - (y < 0 ? 1 : 0);
  }

  /// That in which a cell of the domain or of its halo is nearest to the ball.
  VISCOLB_INLINE int image_holding(const Cell& cell) const {
    const double above = (cell[1] - anchor[1]) - excess[1];
    return height == 0 ? 0 : (2 * above < -height ? 1 : 0) - (2 * above >= height ? 1 : 0);
  }

  /// Whether an image has cells within this distance of the centre.
  VISCOLB_INLINE bool reaches(int image, double distance) const {
    return image == 0 || (height > 0 && (image > 0 ? height - anchor[1] : anchor[1] + 1) < distance + 1);
  }

  /// The cell of an image that is so far from the anchor. It has yet to be wrapped along the other axes.
  VISCOLB_INLINE Cell cell_at(const Cell& offset, int image) const {
    return anchor + offset - image * Cell{whole_slide, height, 0};
  }

  /// From the ball's centre to that of the same cell.
  VISCOLB_INLINE Vec3 to_cell(const Cell& offset, int image) const {
    Vec3 result = convert<double, 3>(offset) - excess;
    result[0] += image * slide_excess;
    return result;
  }
  VISCOLB_INLINE Vec3 to_cell(const Cell& offset) const { return to_cell(offset, image_at(offset)); }

  /// From the ball's centre to that of a cell near it.
  VISCOLB_INLINE Vec3 to_cell_near(const Cell& cell, const Domain& domain) const {
    const int image = image_holding(cell);
    const Cell offset = cell - cell_at({}, image);
    const Images images = domain.images();
    // Whole periods come off the offset before the excess does, so that every image gives the same bits.
    const Vec3 wraps = images.periods_between(to_cell(offset, 0));
    return to_cell(offset - convert<int, 3>(images.shift(wraps)), image);
  }

  /// The velocity of an image's cells, in the frame of the body's unwrapped position.
  VISCOLB_INLINE Vec3 velocity_of(int image) const { return {(periods + image) * velocity_jump, 0, 0}; }
};

}  // namespace viscolb::detail
