#include <set>
#include <viscolb/grid/detail/layout.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using detail::Layout;

TEST_CASE("every cell has an index of its own, and rows are aligned", "[grid]") {
  test::Random random(GENERATE(range(0, 20)));
  const Layout layout(random.domain(), 1 << random.integer(0, 4));
  std::set<Index> indices;
  bool round_trips = true;
  bool aligned = true;
  for_each_cell(layout.stored, [&](const Cell& cell) {
    const Index index = layout.index(cell);
    indices.insert(index);
    round_trips = round_trips && layout.cell(index) == cell && layout.stored.cell(layout.stored.offset(cell)) == cell;
    aligned = aligned && (cell[0] != 0 || index % layout.alignment == 0);
  });
  CHECK(round_trips);
  CHECK(aligned);
  CHECK(static_cast<Index>(indices.size()) == layout.stored.size());
  CHECK(*indices.begin() >= 0);
  CHECK(*indices.rbegin() + layout.alignment <= layout.size);
}

TEST_CASE("flat indices go beyond 32 bits", "[grid]") {
  const Layout layout({3, {2000, 2000, 2000}}, 8);
  const Cell last{1999, 1999, 1999};
  CHECK(layout.index(last) > Index{8'000'000'000});
  CHECK(layout.cell(layout.index(last)) == last);
}

TEST_CASE("only periodic axes wrap", "[grid]") {
  const Domain domain{3, {4, 5, 1}, {true, false, true}};
  CHECK(domain.wrap({-1, -1, 2}) == Cell{3, -1, 0});
  CHECK(domain.wrap({5, 5, -2}) == Cell{1, 5, 0});
}
