// A user's MPI program: its ranks form two teams, and each team shears a fluid of its own.
#include <cmath>
#include <cstdio>
#include <viscolb/mpi.hpp>
#include <viscolb/viscolb.hpp>

namespace {

bool has_exact_normal_stress(MPI_Comm team, double relaxation_time) {
  using namespace viscolb;
  const Communicator communicator = from_mpi(team);
  const Runtime runtime(0, communicator);

  Settings settings;
  settings.domain = {2, {8, 10, 1}, {true, false, true}};
  settings.fluid = {0.5, {{0.5, relaxation_time}}};
  settings.walls = {{"top", Shape::half_space({0, 10, 0}, {0, 1, 0}), [](const Vec3&) { return Vec3{0.01, 0, 0}; }}};

  Simulation simulation(settings, communicator);
  simulation.advance(3000);
  const Tensor3 stress = simulation.cells({{0, 0, 0}}).front().stress;
  if (communicator.rank() == 0) std::printf("N1 = %g\n", stress(0, 0) - stress(1, 1));
  return std::abs((stress(0, 0) - stress(1, 1)) / (relaxation_time * 1e-6) - 1) < 1e-4;
}

}  // namespace

int main(int argc, char** argv) {
  int granted = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);
  const bool is_exact = has_exact_normal_stress(team, rank % 2 == 0 ? 100 : 150);
  MPI_Comm_free(&team);
  MPI_Finalize();
  return is_exact ? 0 : 1;
}
