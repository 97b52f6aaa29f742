#include <fmt/format.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkXMLImageDataReader.h>
#include <vtkXMLPImageDataReader.h>

#include <viscolb/core/detail/cores.hpp>
#include <viscolb/core/runtime.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

using namespace viscolb::test;

namespace {

std::string on(int ranks) { return fmt::format("timeout 600 {} {} ", VISCOLB_MPIRUN, ranks); }

void run_well(const Workspace& workspace, const std::string& command) {
  const Outcome outcome = workspace.run(command);
  INFO(command << "\n" << outcome.text);
  REQUIRE(outcome.status == 0);
}

std::size_t count_of(const std::string& word, const std::string& text) {
  std::size_t count = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

template <class Reader>
std::vector<double> all_values(const std::filesystem::path& path) {
  vtkNew<Reader> reader;
  reader->SetFileName(path.c_str());
  reader->Update();
  const double* const bounds = reader->GetOutput()->GetBounds();
  std::vector<double> values(bounds, bounds + 6);
  for (const char* name : {"velocity", "pressure", "polymer_stress", "cell_map", "vorticity", "average_shear_rate"}) {
    vtkDataArray* const array = reader->GetOutput()->GetCellData()->GetArray(name);
    REQUIRE(array != nullptr);
    for (vtkIdType i = 0; i < array->GetNumberOfTuples(); ++i) {
      values.insert(values.end(), array->GetTuple(i), array->GetTuple(i) + array->GetNumberOfComponents());
    }
  }
  return values;
}

}  // namespace

TEST_CASE("every flow gives the same results on several ranks", "[cli][mpi][threads][slow]") {
  const auto flow = GENERATE(as<std::string>(), "poiseuille", "couette", "cavity --size 23",
                             "four-roll --size 40 --paper", "cylinder --radius 4", "contraction --half-width 4",
                             "sphere --radius 3 --size 14,16", "towed --radius 3 --tube", "squirmer --radius 3",
                             "snowman --radius 4", "suspension --size 20", "run \"$SOURCE/tests/formats/1/case.toml\"");
  const Workspace workspace;
  const auto alone = results_of(workspace.simulate(flow + " --steps 60 --threads 1"));
  run_well(workspace, on(3) + "viscolb " + flow + " --steps 60 --output split");
  const JsonLeaves summary = workspace.json("split/summary.json");
  CHECK(summary.numbers.at("ranks") == 3);
  for (const auto& [name, value] : results_of(summary)) {
    INFO(flow << ": " << name);
    CHECK(value == Approx(alone.at(name)).epsilon(1e-6).margin(flow[0] == 'r' ? 0 : 1e-9));
  }
}

TEST_CASE("the search for a steady state takes the same path on several ranks", "[cli][mpi][threads][slow]") {
  const std::string flow = "run \"$SOURCE/tests/formats/2/steady/case.toml\"";
  const Workspace workspace;
  const JsonLeaves alone = workspace.simulate(flow + " --threads 1");
  run_well(workspace, on(2) + "viscolb " + flow + " --output split");
  const JsonLeaves split = workspace.json("split/summary.json");
  for (const char* name : {"steps", "results/mean_stress_xx", "grid_errors/mean_stress_xx", "steady/growth_rate"})
    CHECK(split.numbers.at(name) == within(1e-6, alone.numbers.at(name)));
}

TEST_CASE("the pieces of the fields make up those of one rank, across resumes on other ranks", "[cli][mpi][threads]") {
  const auto flow = GENERATE(as<std::string>(), "cylinder --radius 5",
                             "run \"$SOURCE/cases/mesh-channel.toml\" --set domain.cell_size=20e-6") +
                    " --fields vorticity --average shear_rate --average-every 7";
  const Workspace workspace;
  workspace.simulate(flow + " --steps 90 --threads 1");
  run_well(workspace, on(4) + "viscolb " + flow + " --steps 31 --output split");
  run_well(workspace, "viscolb resume split --steps 50 --threads 1");
  // Staged through the host, as for an MPI that cannot reach a GPU's memory.
  run_well(workspace, "VISCOLB_MPI_BUFFERS=host " + on(3) + "viscolb resume split --steps 90");
  CHECK((all_values<vtkXMLPImageDataReader>(workspace.path("split/fields_000000090.pvti")) ==
         all_values<vtkXMLImageDataReader>(workspace.path("out/fields_000000090.vti"))));
  CHECK((workspace.text("split/preview.png") == workspace.text("out/preview.png")));
  CHECK(count_of("<DataSet", workspace.text("split/fields.pvd")) == 3);
  CHECK(count_of("checkpoint", workspace.run("ls split").text) == 3);

  run_well(workspace, "viscolb couette --steps 0 --output split --overwrite --checkpoint-every never");
  CHECK(workspace.run("ls split").text ==
        "fields.pvd\nfields_000000000.vti\npreview.png\nprofile.csv\nseries.csv\nsummary.json\n");
}

TEST_CASE("whatever ends a run ends every rank, with one message and its status", "[cli][mpi][threads][slow]") {
  const auto [command, status, message] = GENERATE(table<std::string, int, std::string>({
      {"viscolb cavity --size 16 --steps 3", 0, "viscolb 0"},
      {"viscolb cavity --wi -1", 2, "error: --wi"},
      {"viscolb couette --size 4 --decomposition 1,3", 2, "error: the decomposition"},
      {"viscolb cavity --size 16 --output taken", 2, "error: --output"},
      {"viscolb cavity --size 32 --wi 2 --stress-interval 100 --output out", 3, "error: the run diverged"},
      {"viscolb cavity --size 16 --output taken/summary.json/out", 4, "error: could not write"},
      {"viscolb cavity --size 16 --steps 5 --output blocked --overwrite", 4, "error: could not write"},
      {"viscolb cavity --size 16 --steps 1e9 --output out --max-wall-time 1", 5, "Stopped by the limit"},
      // Only the last rank gets the signal.
      {"sh -c '[ ${OMPI_COMM_WORLD_RANK:-$PMI_RANK} != 2 ] || (until [ -f out/series.csv ]; do sleep 0.05; done; kill "
       "$$) & "
       "exec viscolb cavity --size 16 --steps 1e9 --output out'",
       5, "Stopped by SIGTERM"},
  }));
  const Workspace workspace;
  workspace.write("taken/summary.json", "{}");
  // A folder stands where the second rank's piece should go.
  workspace.write("blocked/fields_000000005/part_1.vti/mine", "");
  const Outcome outcome = workspace.run(on(3) + command);
  INFO(command << "\n" << outcome.text);
  CHECK(outcome.status == status);
  CHECK(count_of(message, outcome.text) == 1);
}

TEST_CASE("tasks that were started as ranks and find no others are refused", "[cli][mpi]") {
  const Workspace workspace;
  // MPI never frees all its memory.
  const Outcome outcome =
      workspace.run("ASAN_OPTIONS=detect_leaks=0 PMI_SIZE=4 viscolb cavity --size 16 --steps 3 --output out");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions("PMI_SIZE says that 4 ranks were started"));
  CHECK_FALSE(workspace.has("out"));
}

TEST_CASE("a note tells of cores that the ranks' binding leaves idle", "[cli][mpi][threads]") {
  const viscolb::detail::Cores cores = viscolb::detail::allowed_cores();
  const auto header = [&](const std::string& binding) {
    return Workspace().run(on(2) + "env -u OMP_NUM_THREADS " + binding + " viscolb cavity --size 16 --steps 3").text;
  };
  CHECK_THAT(header(""), !mentions("idle"));
  const bool could_use_more = cores.size() > 1 && viscolb::backend() == "openmp";
  CHECK((count_of("idle", header(fmt::format("taskset -c {}", cores.front()))) == 1) == could_use_more);
}
