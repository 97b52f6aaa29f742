#include <algorithm>
#include <viscolb/geometry/detail/shape_set.hpp>
#include <viscolb/study/detail/shapes/solid.hpp>

// The table of shapes.
#include <viscolb/study/detail/shapes/kinds/analytic.hpp>
#include <viscolb/study/detail/shapes/kinds/combinations.hpp>
#include <viscolb/study/detail/shapes/kinds/cone.hpp>
#include <viscolb/study/detail/shapes/kinds/from_files.hpp>
#include <viscolb/study/detail/shapes/kinds/torus.hpp>

namespace viscolb::detail::study {
Words with_shape_keys(Words own) {
  own.insert(own.begin(), "type");
  own.insert(own.end(), {"repeat", "invert"});
  return own;
}

Solid read_solid(const Section& section, const Domain& domain) {
  const std::vector<ShapeKind>& kinds = Registration<ShapeKind>::entries();
  Solid solid = find_named(kinds, section.word("type", names_of(kinds)))->read(section, domain);
  if (section.has("repeat") && section.flag("repeat", false)) {
    if (domain.images().periodic_axes() == 0) section.fail("repeat", "has no effect, since no axis is periodic");
    solid.shape = repeated(solid.shape, domain);
  }
  if (section.flag("invert", false)) solid.shape = ~solid.shape;
  return solid;
}

}  // namespace viscolb::detail::study
