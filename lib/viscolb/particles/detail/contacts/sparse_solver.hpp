// Conjugate gradients for the bodies in contact, preconditioned by each body's own block.
//
// The form is that of Chronopoulos and Gear (1989), which has one sum in a round. Its coefficients stay on the device,
// and rounds do nothing once it has converged. So the host launches as many as the last solve took, and waits once.
#pragma once

#include <functional>
#include <viscolb/core/communicator.hpp>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/particles/detail/six.hpp>

namespace viscolb::detail {

/// Symmetric and positive definite, in blocks of six by six, on the device.
struct BlockMatrix {
  Mat6* diagonal;
  Mat6* inverse_diagonal;
  /// Row i has the entries from offsets[i] up to offsets[i + 1].
  Index* offsets;
  /// Negative for an entry that is zero.
  int* columns;
  Mat6* entries;
};

class SparseSolver {
 public:
  /// A rank may have copies of other ranks' unknowns, whose rows must be zero.
  struct Ranks {
    Communicator communicator;
    /// Gives the copies their owners' values.
    std::function<void(Vec6* vector)> spread;
  };

  struct Goal {
    /// By which the residual must fall.
    double tolerance;
    Index max_rounds;
  };

  explicit SparseSolver(Index rows);

  /// Solves matrix × solution = residual, and leaves in `residual` what is left of it. Returns false if the rounds ran
  /// out. A residual that is not finite ends it at once.
  [[nodiscard]] bool solve(const BlockMatrix& matrix, const Ranks& ranks, const Goal& goal, Vec6* residual,
                           Vec6* solution);

  Index bytes() const { return bytes_of(vectors_) + bytes_of(products_); }

  /// r·u and u·Au, where u is the preconditioned residual r.
  using Products = Vector<double, 2>;

  struct Progress {
    Index rounds;
    bool has_ended;
    /// r·u, and the value at which it is small enough.
    double energy;
    double enough;
    /// α and β: the step along the direction, and how much of the last direction it keeps.
    double step;
    double memory;
  };

 private:
  void steer(const Ranks& ranks, double tolerance) const;

  Index rows_;
  Array<Vec6> vectors_;
  /// By row, and then by chunk of rows.
  Array<Products> products_;
  Array<Progress> progress_;
  Index last_rounds_ = 0;
};

}  // namespace viscolb::detail
