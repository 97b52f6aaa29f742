#include "support/shape_bench.hpp"

using namespace viscolb::test;

namespace {

/// From groups that are written on one line, with a space between each code and its value.
std::string dxf(const std::string& entities, const std::string& blocks = "") {
  std::string text = "0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC 0 SECTION 2 ENTITIES " + entities + "0 ENDSEC 0 EOF";
  std::replace(text.begin(), text.end(), ' ', '\n');
  return text;
}

std::string line(double x1, double y1, double x2, double y2) {
  return fmt::format("0 LINE 8 walls 10 {} 20 {} 11 {} 21 {} ", x1, y1, x2, y2);
}

class DrawingBench : public Bench {
 public:
  DrawingBench() : Bench("[24, 16]") {}

  Outcome draw(const std::string& text, const std::string& keys = "") const {
    return run_file("a.dxf", text, "type = 'drawing'" + keys);
  }

  double drag(const Outcome& outcome) const {
    series(outcome);
    return workspace.csv("out/series.csv").at("it.force_x").back();
  }

  double drag_of(const std::string& inside) const { return drag(run("type = 'formula', inside = '" + inside + "'")); }
};

}  // namespace

TEST_CASE("a drawing's lines, arcs, splines and blocks give the shape that they outline", "[cli][case]") {
  const DrawingBench bench;
  const double block = bench.drag_of("4.2 < x < 12 && 3 < y < 9.7");
  const std::string sides =
      line(4.2, 3, 12, 3) + line(4.2, 9.7, 12, 9.7) + line(12, 9.7, 12, 3) + line(4.2, 3, 4.2, 9.7);
  CHECK(bench.drag(bench.draw(dxf(sides + line(12, 3, 4.2, 3)))) == within(1e-7, block));
  const std::string polyline = "0 LWPOLYLINE 8 Walls 90 4 70 1 10 42 20 20 10 120 20 20 10 120 20 87 10 42 20 87 ";
  CHECK(bench.drag(bench.draw(dxf(polyline + "0 LINE 8 notes 10 0 20 0 11 5 21 5 "),
                              ", layer = 'walls', scale = 0.1, offset = [0, 1]")) == within(1e-7, block));

  const double disc = bench.drag_of("(x - 10)^2 + (y - 8)^2 < 5.2^2");
  const std::string quarters =
      "40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 10 15.2 20 8 41 1 10 15.2 20 13.2 41 0.70710678 "
      "10 10 20 13.2 41 1 10 4.8 20 13.2 41 0.70710678 10 4.8 20 8 41 1 ";
  for (const std::string& entities : std::vector<std::string>{
           "0 CIRCLE 10 10 20 8 40 5,2 ", "0 ELLIPSE 10 10 20 8 11 0 21 5.2 40 1 41 0 42 6.283185307 ",
           "0 POLYLINE 66 1 70 1 0 VERTEX 10 4.8 20 8 42 1 0 VERTEX 10 15.2 20 8 42 1 0 SEQEND ",
           "0 SPLINE 70 4 71 2 72 8 73 5 " + quarters + "0 ARC 10 -10 20 8 40 5.2 50 180 51 0 210 0 220 0 230 -1 "}) {
    INFO(entities);
    CHECK(bench.drag(bench.draw(dxf(entities))) == within(3e-4, disc));
  }

  const std::string ring = "0 BLOCK 2 ring 10 1 20 0 0 CIRCLE 10 1 20 0 40 2.6 0 CIRCLE 10 1 20 0 40 1.1 0 ENDBLK ";
  CHECK(bench.drag(bench.draw(dxf("0 INSERT 2 RING 10 6 20 8 41 2 42 2 70 2 44 12 ", ring))) ==
        within(3e-4, bench.drag_of("2.2^2 < (mod(x, 12) - 6)^2 + (y - 8)^2 < 5.2^2")));
}

TEST_CASE("a drawing that leaves its inside unclear is refused", "[cli][case]") {
  const DrawingBench bench;
  const std::string circle = "0 CIRCLE 8 a 10 10 20 8 40 5 ";
  CHECK_THAT(bench.draw(dxf(line(1, 1, 9, 1) + line(9, 1, 9, 7))).text, mentions("not closed: it ends at (1, 1)"));
  CHECK_THAT(bench.draw(dxf(circle + line(1, 1, 9, 1))).text, mentions("layers 'a', 'walls': choose with `layer`"));
  CHECK_THAT(bench.draw(dxf(circle), ", layer = 'b'").text, mentions("no lines on layer 'b', but on 'a'"));
  CHECK_THAT(bench.draw(dxf("0 CIRCLE 10 ten 20 8 40 5 ")).text,
             mentions("a.dxf:11: CIRCLE: 'ten' is not a finite number"));
  CHECK_THAT(bench.draw(dxf(circle).substr(0, 70)).text, mentions("truncated"));
  CHECK_THAT(bench.draw(dxf("0 INSERT 2 a ", "0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK ")).text,
             mentions("inserted into itself"));
}
