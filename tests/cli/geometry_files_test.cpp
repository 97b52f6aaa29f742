#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/meshes.hpp"
#include "support/shape_bench.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// `each` formats a corner. If it is empty, the corners are binary.
std::string corners(const std::vector<Triangle>& mesh, const std::string& before, const std::string& each,
                    const std::string& after) {
  std::string text;
  for (const Triangle& triangle : mesh) {
    text += before;
    for (const Vec3& p : triangle.values)
      text +=
          each.empty() ? raw(viscolb::detail::convert<float, 3>(p)) : fmt::format(fmt::runtime(each), p[0], p[1], p[2]);
    text += after;
  }
  return text;
}

std::string binary_stl(const std::vector<Triangle>& mesh, const std::string& title = "") {
  return fmt::format("{:<80}", title) + raw(static_cast<std::uint32_t>(mesh.size())) +
         corners(mesh, std::string(12, '\0'), "", std::string(2, '\0'));
}

std::string ply(const std::vector<Triangle>& mesh, bool is_binary, const std::string& line_end) {
  std::string text = fmt::format(
      "ply{0}format {1} 1.0{0}comment a test{0}element vertex {2}{0}property float x{0}property float y{0}property "
      "float z{0}"
      "element face {3}{0}property list uchar int vertex_index{0}end_header{0}",
      line_end, is_binary ? "binary_little_endian" : "ascii", 3 * mesh.size(), mesh.size());
  text += corners(mesh, "", is_binary ? "" : "{} {} {}" + line_end, "");
  for (int i = 0; i < 3 * static_cast<int>(mesh.size()); i += 3) {
    text += is_binary ? "\3" + raw(Cell{i, i + 1, i + 2}) : fmt::format("3 {} {} {}{}", i, i + 1, i + 2, line_end);
  }
  return text;
}

}  // namespace

TEST_CASE("a mesh gives the same from any file", "[cli][case]") {
  const Bench bench("[12, 8, 6]");
  const std::vector<Triangle> mesh = brick({2.25, 1.75, 1}, {7.5625, 5, 4.125});
  std::vector<Triangle> flipped = mesh;
  for (Triangle& triangle : flipped) std::swap(triangle[1], triangle[2]);
  const auto ascii = [&](const std::string& before, const std::string& each, const std::string& after) {
    return "solid my part\n" + corners(mesh, before, each, after) + "endsolid";
  };
  const std::string plain = ascii("facet normal 0 0 0\nouter loop\n", "vertex {} {} {}\n", "endloop\nendfacet\n");
  const std::string expected =
      bench.series(bench.run("type = 'box', lower = [2.25, 1.75, 1], upper = [7.5625, 5, 4.125]"));
  const std::string from_mesh = bench.series(bench.run_file("a.stl", binary_stl(mesh), "type = 'mesh'"));
  const auto force = [&] { return bench.workspace.csv("out/series.csv").at("it.force_x").back(); };
  const double meshed_force = force();
  bench.workspace.write("out/series.csv", expected);
  CHECK(meshed_force == within(1e-8, force()));

  for (const auto& [name, bytes] : std::map<std::string, std::string>{
           {"solid.STL", binary_stl(mesh, "solid exported facet")},
           {"flipped.stl", binary_stl(flipped)},
           {"plain.stl", plain},
           {"marked.stl", "\xef\xbb\xbf\n" + plain},
           {"odd.stl", ascii("\t FACET  NORMAL nan 0 0 outer\r\n loop\r\n\r\n", " Vertex\t{:+E}   {:E}\r\n{} ",
                             "endloop endfacet\r\n")},
           {"a.obj", "# mine\r\no part\r\nvn 0 0 1\r\n" +
                         corners(mesh, "", "v  {} {} {}\r\n", "f -3//1 -2//1 \\\r\n -1//1\r\n")},
           {"ascii.ply", ply(mesh, false, "\r\n")},
           {"chatty.ply", "ply\nmade with some exporter" + ply(mesh, false, "\n").substr(3)},
           {"binary.ply", ply(mesh, true, "\n")}}) {
    INFO(name);
    CHECK(bench.series(bench.run_file(name, bytes, "type = 'mesh'")) == from_mesh);
  }

  const auto cut = [](const std::string& bytes) { return bytes.substr(0, bytes.size() - 30); };
  for (const auto& [name, bytes, cause] : std::vector<std::tuple<std::string, std::string, std::string>>{
           {"a.stl", cut(binary_stl(mesh, "solid")), "truncated"},
           {"a.stl", cut(plain), "truncated"},
           {"a.stl", std::string(80, ' ') + raw(2000000000) + "more", "the limit is 100000000"},
           {"a.stl", binary_stl(brick({1, 1, 1}, {2, 2, NAN})), "not finite"},
           {"a.stl", binary_stl({mesh[0], mesh[1]}), "open and encloses nothing"},
           {"a.ply", cut(ply(mesh, true, "\n")), "truncated"},
           {"a.ply", cut(ply(mesh, false, "\n")), "truncated"},
           {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", "uses vertex 4"},
           {"a.obj", "v 0 0 0\nv 1 x 0\n", "a.obj:2: 'x'"},
           {"a.step", "ISO", ".stl, .obj or .ply"}}) {
    const Outcome outcome = bench.run_file(name, bytes, "type = 'mesh'");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.text, mentions(cause));
  }
  CHECK_THAT(bench.run_file("a.stl", binary_stl({mesh.begin() + 1, mesh.end()}), "type = 'mesh'").text,
             mentions("has 3 open edges"));
}

TEST_CASE("a mesh past the limit is refused before it is read", "[cli][case]") {
  const Bench bench("[12, 8, 6]");
  constexpr std::uint32_t count = 101'000'000;
  bench.workspace.write("a.stl", std::string(80, ' ') + raw(count));
  std::filesystem::resize_file(bench.workspace.path("a.stl"), 84 + std::uintmax_t{50} * count);
  const Outcome outcome = bench.run("type = 'mesh', file = 'a.stl'");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions("has 101000000 triangles, and the limit is 100000000"));
}

TEST_CASE("a meshed cylinder has the drag of the analytic one", "[cli][case][slow]") {
  const Workspace workspace;
  workspace.write("rod.stl", binary_stl(faceted_cylinder({}, 0.08, 96)));
  workspace.write("c.toml", R"(domain = { size = [96, 16], origin = [-40, 0], symmetry = "y_min" }
fluid = { solvent_viscosity = 0.59, modes = [{ viscosity = 0.41, relaxation_time = 300 }] }
walls = [{ name = "rod", shape = { type = "mesh", file = "rod.stl", scale = 100 } }]
inlets = [{ face = "x_min", flow_rate = 0.128, modulation = 'ramp(t, 300)' }]
outlets = [{ face = "x_max" }])");
  const double meshed = workspace.steady_results("run c.toml").at("rod.force_x");
  CHECK(meshed ==
        within(0.005,
               workspace.steady_results("run c.toml --set 'walls.shape={type=\"cylinder\", center=[0,0], radius=8}'")
                   .at("rod.force_x")));
}

TEST_CASE("each example is valid, and runs", "[cli][case]") {
  const auto name = GENERATE(as<std::string>(), "tutorial", "cross-slot", "pillar-array", "mesh-channel", "migration",
                             "squirmer-wall", "porous-pack", "bio-ink", "focusing");
  const Workspace workspace;
  const std::string run = "run \"$SOURCE/cases/" + name + ".toml\"";
  CHECK(workspace.run("viscolb " + run + " --check --output out").status == 0);
  CHECK(workspace.has("out/geometry.png"));
  CHECK(workspace.simulate(run + " --steps 40").numbers.at("results/rms_speed") > 0);
}
