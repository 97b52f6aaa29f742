#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#include <viscolb/particles/sparse_solver.hpp>

namespace viscolb::detail {
namespace {

// Beside the fluid the system is tiny. One CPU core solves it without the cost of waking the others, and its dot
// products then do not depend on the number of threads.
#if !defined(VISCOLB_ON_GPU) && defined(KOKKOS_ENABLE_SERIAL)
using Device = Kokkos::Device<Kokkos::Serial, Space::memory_space>;
#else
using Device = Kokkos::Device<Space, Space::memory_space>;
#endif

using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
using Column = Kokkos::View<double*, Kokkos::LayoutLeft, Device, Unmanaged>;
using Matrix = KokkosSparse::CrsMatrix<double, int, Device, Unmanaged, int>;

Matrix wrap(const SparseMatrix& matrix) {
  return {"viscolb::particles::resistance",
          matrix.rows,
          matrix.rows,
          matrix.entries,
          Matrix::values_type(matrix.values, matrix.entries),
          Matrix::row_map_type(matrix.row_offsets, matrix.rows + 1),
          Matrix::index_type(matrix.columns, matrix.entries)};
}

}  // namespace

SparseSolver::SparseSolver(int unknowns)
    : work_(to_device("viscolb::particles::solver", std::vector<double>(2 * static_cast<std::size_t>(unknowns)))) {}

void SparseSolver::solve(const SparseMatrix& matrix, const SparseMatrix& approximate_inverse, const Ranks& ranks,
                         double tolerance, double* residual, double* solution) const {
  constexpr int most_iterations = 500;
  const Matrix a = wrap(matrix);
  const Matrix preconditioner = wrap(approximate_inverse);
  const Column r(residual, matrix.rows);
  const Column x(solution, matrix.rows);
  const Column direction(work_.data(), matrix.rows);
  const Column scratch(work_.data() + matrix.rows, matrix.rows);

  KokkosSparse::spmv("N", 1.0, preconditioner, r, 0.0, direction);
  double energy = ranks.sum(KokkosBlas::dot(r, direction));
  const double enough = tolerance * tolerance * energy;
  KokkosBlas::axpby(0.0, r, 0.0, x);
  for (int iteration = 0; iteration < most_iterations && energy > enough; ++iteration) {
    ranks.spread(direction.data());
    KokkosSparse::spmv("N", 1.0, a, direction, 0.0, scratch);
    const double step = energy / ranks.sum(KokkosBlas::dot(direction, scratch));
    KokkosBlas::axpby(step, direction, 1.0, x);
    KokkosBlas::axpby(-step, scratch, 1.0, r);
    KokkosSparse::spmv("N", 1.0, preconditioner, r, 0.0, scratch);
    const double next_energy = ranks.sum(KokkosBlas::dot(r, scratch));
    KokkosBlas::axpby(1.0, scratch, next_energy / energy, direction);
    energy = next_energy;
  }
}

}  // namespace viscolb::detail
