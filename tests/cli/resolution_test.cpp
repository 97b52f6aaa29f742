// What a run says when its grid is too coarse for the polymer's layer on a surface.
#include <fmt/format.h>

#include "support/cases.hpp"

using namespace viscolb::test;

TEST_CASE("a run says when the layer of tension on a curved surface is not resolved", "[cli]") {
  const Workspace workspace;
  const auto notes = [&](const std::string& flow) { return notes_of(workspace.simulate(flow)); };
  for (const char* body : {"wall", "resting", "moving"}) {
    INFO(body);
    const std::string towed = fmt::format("towed --offset 0 --radius 5 --body {}", body);
    CHECK_THAT(notes(towed + " --wi 1"), mentions("layer of tension"));
    CHECK_THAT(notes(towed + " --wi 0.3"), !mentions("layer of tension"));
  }
}

TEST_CASE("the layer on a turning cylinder is its radius over the Weissenberg number there", "[cli][case]") {
  // At the inner one of two cylinders of radii R and 2 R, the shear rate is 8/3 of its angular velocity.
  const CaseFile couette(R"(domain.size = [20, 20]
fluid = { inertia = false, solvent_viscosity = 0.8, modes = [{ viscosity = 0.12, relaxation_time = 1000 }] }
stop.steps = 8000
[[walls]]
name = 'rotor'
shape = { type = 'sphere', center = [10, 10], radius = 4 }
velocity = ['-2e-3 * (y - 10)', '2e-3 * (x - 10)']
[[walls]]
name = 'cup'
shape = { type = 'sphere', center = [10, 10], radius = 8, invert = true }
)");
  const std::string notes = notes_of(couette.workspace.simulate("run c.toml"));
  const std::string before = "is only ";
  REQUIRE_THAT(notes, mentions(before));
  CHECK(std::stod(notes.substr(notes.find(before) + before.size())) == within(0.1, 4 / (1000 * 2e-3 * 8 / 3)));
}
