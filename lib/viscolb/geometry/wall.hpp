// Walls as data.
#pragma once

#include <cstdint>
#include <string>
#include <viscolb/geometry/shape.hpp>

namespace viscolb {

/// A solid that stays in place, and whose surface may slide. It takes the cells whose centres its shape contains,
/// those beyond the domain's closed faces too: a half-space outside a face turns that face into this wall.
struct Wall {
  std::string name;
  Shape shape;
  /// The velocity at a point of the surface; at rest if empty.
  VectorField velocity = {};
};

/// What fills a cell: `fluid`, or i + 1 for the i-th wall. Where walls overlap, the later one counts.
using Owner = std::int32_t;
constexpr Owner fluid = 0;

}  // namespace viscolb
