// Preconditioned conjugate gradients on Kokkos Kernels, which stays behind this header.
#pragma once

#include <functional>
#include <viscolb/core/array.hpp>

namespace viscolb::detail {

/// Compressed rows on the device. A row may name a column more than once.
struct SparseMatrix {
  int rows;
  int entries;
  int* row_offsets;
  int* columns;
  double* values;
};

class SparseSolver {
 public:
  /// A rank may have copies of other ranks' unknowns, whose rows must be zero.
  struct Ranks {
    /// Gives the copies their owners' values.
    std::function<void(double* vector)> spread;
    std::function<double(double part)> sum;
  };

  explicit SparseSolver(int unknowns);

  /// Solves matrix × solution = residual, and leaves in `residual` what is left of it. The matrix must be symmetric and
  /// positive definite, and `approximate_inverse` too. Stops when the residual has fallen by the tolerance.
  void solve(const SparseMatrix& matrix, const SparseMatrix& approximate_inverse, const Ranks& ranks, double tolerance,
             double* residual, double* solution) const;

  Index bytes() const { return bytes_of(work_); }

 private:
  Array<double> work_;
};

}  // namespace viscolb::detail
