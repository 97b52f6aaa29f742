#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPNGReader.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkXMLImageDataReader.h>
#include <vtkXMLPolyDataReader.h>

#include <viscolb/core/runtime.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

using namespace viscolb::test;

TEST_CASE("VTK reads the fields back, with the stress as a tensor", "[cli]") {
  const Workspace workspace;
  workspace.simulate(
      "couette --size 10 --wall-speed 0.01 --relaxation-time 200 --steps 5000 --vtk-every 2000 --series-every 1500");
  CHECK(workspace.csv("out/series.csv").at("step") == std::vector<double>{0, 1500, 3000, 4500, 5000});
  for (const std::string step : {"000000000", "000002000", "000004000", "000005000"}) {
    CHECK_THAT(workspace.text("out/fields.pvd"), mentions("fields_" + step + ".vti"));
    CHECK_THAT(workspace.text("out/fields_" + step + ".vti"), mentions("ZLibDataCompressor"));
  }

  vtkNew<vtkXMLImageDataReader> reader;
  reader->SetFileName(workspace.path("out/fields_000005000.vti").c_str());
  reader->Update();
  REQUIRE(reader->GetOutput()->GetNumberOfCells() == 80);
  vtkCellData& data = *reader->GetOutput()->GetCellData();
  constexpr int top_cell = 79;
  CHECK(data.GetVectors("velocity")->GetComponent(top_cell, 0) == within(1e-6, 0.0095));
  CHECK(data.GetTensors("polymer_stress")->GetComponent(top_cell, 0) == within(1e-6, 2 * 0.4 * 200 * 1e-6));
  CHECK(data.GetTensors("polymer_stress")->GetComponent(top_cell, 3) == within(1e-6, 0.4e-3));
  CHECK(std::abs(data.GetScalars("pressure")->GetComponent(top_cell, 0)) < 1e-12);
  CHECK(data.GetScalars("cell_map")->GetComponent(top_cell, 0) == 0);

  vtkNew<vtkPNGReader> picture;
  picture->SetFileName(workspace.path("out/preview.png").c_str());
  picture->Update();
  // The fast top of the channel is drawn darker than its slow bottom.
  CHECK(picture->GetOutput()->GetScalarComponentAsDouble(200, 600, 0, 0) + 100 <
        picture->GetOutput()->GetScalarComponentAsDouble(200, 120, 0, 0));
}

TEST_CASE("an ellipsoid's surface is written with its shape and orientation", "[cli]") {
  const Workspace workspace;
  workspace.write("c.toml", R"(
    domain = {cells = [24, 24, 24], periodic = ["x", "y", "z"]}
    fluid = {solvent_viscosity = 0.5}
    particles = [{semi_axes = [7, 3, 4], position = [12, 11, 10], orientation = [0, 0, 90]}]
  )");
  workspace.simulate("run c.toml --steps 2");
  CHECK_THAT(workspace.text("out/surfaces.pvd"), mentions("surfaces_000000002.vtp"));
  vtkNew<vtkXMLPolyDataReader> reader;
  reader->SetFileName(workspace.path("out/surfaces_000000002.vtp").c_str());
  reader->Update();
  CHECK(reader->GetOutput()->GetNumberOfPolys() > 100);
  const std::vector<double> bounds{9, 15, 4, 18, 6, 14};
  for (int i = 0; i < 6; ++i) CHECK(reader->GetOutput()->GetBounds()[i] == within(1e-9, bounds[i]));
}

TEST_CASE("particles are wrapped in the VTK file, and unwrapped in the trajectories", "[cli]") {
  const Workspace workspace;
  workspace.simulate("squirmer --radius 3 --size 14 --wi 0 --b1 0.05 --steps 400");
  const double z = workspace.csv("out/trajectories.csv").at("z").back();
  REQUIRE(z > 14);
  CHECK_THAT(workspace.text("out/particles.pvd"), mentions("particles_000000400.vtp"));

  vtkNew<vtkXMLPolyDataReader> reader;
  reader->SetFileName(workspace.path("out/particles_000000400.vtp").c_str());
  reader->Update();
  REQUIRE(reader->GetOutput()->GetNumberOfPoints() == 1);
  CHECK(reader->GetOutput()->GetPoint(0)[2] == within(1e-14, z - 14));
  CHECK(reader->GetOutput()->GetPointData()->GetScalars("radius")->GetComponent(0, 0) == 3);

  // Debian's ParaView needs this, and scripts/check-systems shows that it is enough.
  for (const char* name : {"out/particles_000000400.vtp", "out/fields_000000400.vti"}) {
    const std::string file = workspace.text(name);
    const std::size_t end_of_tag = file.find('>', file.find("<AppendedData"));
    CHECK(file.find_first_not_of(" \n", end_of_tag + 1) > end_of_tag + 8192);
  }
}

TEST_CASE("a run is not overwritten unasked, and overwriting spares the user's files", "[cli]") {
  const Workspace workspace;
  workspace.simulate("couette --steps 20 --vtk-every 10");
  const std::string summary = workspace.text("out/summary.json");
  const Outcome refused = workspace.run("echo mine > out/fields_notes.vti; viscolb couette --steps 5 --output out");
  CHECK(refused.status == 2);
  CHECK_THAT(refused.text, mentions("--overwrite"));
  CHECK(workspace.run("viscolb couette --wi -1 --output out --overwrite").status == 2);
  CHECK(workspace.text("out/summary.json") == summary);

  workspace.simulate("couette --steps 5");
  CHECK_FALSE(workspace.has("out/fields_000000020.vti"));
  CHECK(workspace.text("out/fields_notes.vti") == "mine\n");
}

TEST_CASE("a diverging run names step, cell and remedy, and keeps its last fields", "[cli]") {
  const Workspace workspace;
  const Outcome outcome = workspace.run("viscolb cavity --size 32 --wi 2 --stress-interval 100 --output out");
  CHECK(outcome.status == 3);
  for (const char* word : {"step", "cell (", "stress interval"}) CHECK_THAT(outcome.text, mentions(word));
  const JsonLeaves summary = workspace.json("out/summary.json");
  CHECK(summary.words.at("converged") == "false");
  CHECK(summary.numbers.at("diverged/step") == summary.numbers.at("steps"));
  CHECK(workspace.has("out/fields.pvd"));
  CHECK(workspace.has("out/preview.png"));
}

TEST_CASE("a file that does not fit is an error, and is not left cut off", "[cli]") {
  const Workspace workspace;
  // A limit on file size fails a write just as a full disk does.
  SECTION("the checkpoint, or the fields") {
    const auto [option, file] = GENERATE(
        table<std::string, std::string>({{"", "checkpoint.h5"}, {"--checkpoint-every never", "fields_000000200.vti"}}));
    const Outcome outcome = workspace.run("ulimit -f 20; viscolb cavity --size 64 --steps 200 --output out " + option);
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.text, mentions(file));
    CHECK(workspace.run("ls out").text == "series.csv\n");
  }
  SECTION("the series") {
    CHECK(workspace.run("ulimit -f 3; viscolb poiseuille --series-every 1 --output out").status == 4);
    CHECK(workspace.csv("out/series.csv").at("step").size() > 10);
  }
  SECTION("the folder") { CHECK(workspace.run("touch file; viscolb couette --output file/out").status == 4); }
}

TEST_CASE("fields are identical for one and two threads", "[cli][threads]") {
  const auto flow = GENERATE(as<std::string>(), "cavity --size 75", "four-roll --size 67 --precision single --inertia",
                             "suspension --size 28 --radius 3");
  const Workspace workspace;
  const std::string arguments = flow + " --steps 501 --threads ";
  if (viscolb::backend() != "openmp") {
    CHECK(workspace.run("viscolb " + arguments + "2").status == 2);
    return;
  }
  CHECK(workspace.simulate(arguments + "2").numbers.at("threads") == 2);
  const std::string threaded = workspace.text("out/fields_000000501.vti");
  CHECK(workspace.simulate(arguments + "1").numbers.at("threads") == 1);
  CHECK((workspace.text("out/fields_000000501.vti") == threaded));
}
