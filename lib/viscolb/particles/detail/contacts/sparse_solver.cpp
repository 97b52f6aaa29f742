#include <algorithm>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/grid/detail/loops.hpp>
#include <viscolb/particles/detail/contacts/sparse_solver.hpp>

namespace viscolb::detail {
namespace {

using Products = SparseSolver::Products;
using Progress = SparseSolver::Progress;

/// One thread adds up this many terms. More rows are first summed in chunks, so that the order stays fixed.
constexpr Index max_chunks = 256;

struct Iterate {
  BlockMatrix matrix;
  Vec6* solution;
  Vec6* residual;
  Vec6* preconditioned;
  Vec6* direction;
  /// The matrix times each of the last two.
  Vec6* image_of_preconditioned;
  Vec6* image_of_direction;
  Products* products;
  Progress* progress;
};

struct StartSolve : Iterate {
  KOKKOS_FUNCTION void operator()(Index row) const {
    solution[row] = direction[row] = image_of_direction[row] = {};
    preconditioned[row] = matrix.inverse_diagonal[row] * residual[row];
    if (row == 0) *progress = {};
  }
};

struct MultiplyRow : Iterate {
  KOKKOS_FUNCTION void operator()(Index row) const {
    if (progress->has_ended) return;
    Vec6 image = matrix.diagonal[row] * preconditioned[row];
    for (Index entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry) {
      if (matrix.columns[entry] >= 0) image += matrix.entries[entry] * preconditioned[matrix.columns[entry]];
    }
    image_of_preconditioned[row] = image;
    products[row] = {dot(residual[row], preconditioned[row]), dot(image, preconditioned[row])};
  }
};

struct SumChunk {
  const Products* of_rows;
  Index rows;
  Products* of_chunks;

  KOKKOS_FUNCTION void operator()(Index chunk) const {
    Products sum{};
    for (Index row = rows * chunk / max_chunks; row < rows * (chunk + 1) / max_chunks; ++row) sum += of_rows[row];
    of_chunks[chunk] = sum;
  }
};

struct ChooseStep {
  Products known;
  const Products* terms;
  Index count;
  double tolerance;
  Progress* progress;

  KOKKOS_FUNCTION void operator()(Index /*item*/) const {
    Progress& now = *progress;
    if (now.has_ended) return;
    Products sum = known;
    for (Index i = 0; i < count; ++i) sum += terms[i];
    const double energy = sum[0];
    if (now.rounds == 0) now.enough = tolerance * tolerance * energy;
    now.has_ended = !(energy > now.enough);
    if (now.has_ended) return;
    now.memory = now.rounds == 0 ? 0 : energy / now.energy;
    now.step = energy / (now.rounds == 0 ? sum[1] : sum[1] - now.memory * energy / now.step);
    now.energy = energy;
    ++now.rounds;
  }
};

struct TakeStep : Iterate {
  KOKKOS_FUNCTION void operator()(Index row) const {
    const Progress now = *progress;
    if (now.has_ended) return;
    direction[row] = preconditioned[row] + now.memory * direction[row];
    image_of_direction[row] = image_of_preconditioned[row] + now.memory * image_of_direction[row];
    solution[row] += now.step * direction[row];
    residual[row] -= now.step * image_of_direction[row];
    preconditioned[row] = matrix.inverse_diagonal[row] * residual[row];
  }
};

}  // namespace

SparseSolver::SparseSolver(Index rows)
    : rows_(rows),
      vectors_(uninitialized_array<Vec6>("viscolb::particles::solver_vectors", 4 * rows)),
      products_(uninitialized_array<Products>("viscolb::particles::solver_products", rows + max_chunks)),
      progress_(uninitialized_array<Progress>("viscolb::particles::solver_progress", 1)) {}

void SparseSolver::steer(const Ranks& ranks, double tolerance) const {
  ChooseStep choose{{}, products_.data(), std::min(rows_, max_chunks), tolerance, progress_.data()};
  if (rows_ > max_chunks) {
    choose.terms += rows_;
    for_each_item("viscolb::particles::solver_sum", max_chunks,
                  SumChunk{products_.data(), rows_, products_.data() + rows_});
  }
  if (ranks.communicator.size() > 1) {
    for (const Products& term : to_host(choose.terms, std::exchange(choose.count, 0))) choose.known += term;
    for (double& part : choose.known.values) part = sum_over_ranks(ranks.communicator, part);
  }
  for_each_item("viscolb::particles::solver_steer", 1, choose);
}

bool SparseSolver::solve(const BlockMatrix& matrix, const Ranks& ranks, const Goal& goal, Vec6* residual,
                         Vec6* solution) {
  const auto vector = [&](int which) { return vectors_.data() + which * rows_; };
  const Iterate iterate{matrix,    solution,  residual,         vector(0),       vector(1),
                        vector(2), vector(3), products_.data(), progress_.data()};
  // A rank that holds no body still takes part in the sums.
  if (rows_ == 0) overwrite(progress_, {Progress{}});
  constexpr Index items_per_row = 4;
  const Index work = items_per_row * rows_;
  for_each_item("viscolb::particles::solver_start", rows_, work, StartSolve{iterate});

  // Several ranks wait for each other in every round anyway.
  const auto batch_after = [&](Index rounds) { return ranks.communicator.size() > 1 ? 1 : rounds + rounds / 8 + 3; };
  Progress progress{};
  for (Index batch = batch_after(last_rounds_); !progress.has_ended && progress.rounds <= goal.max_rounds;
       batch = batch_after(progress.rounds)) {
    for (Index round = 0; round < std::min(batch, goal.max_rounds + 1 - progress.rounds); ++round) {
      ranks.spread(iterate.preconditioned);
      for_each_item("viscolb::particles::solver_multiply", rows_, work, MultiplyRow{iterate});
      steer(ranks, goal.tolerance);
      for_each_item("viscolb::particles::solver_step", rows_, work, TakeStep{iterate});
    }
    progress = to_host(progress_).front();
  }
  last_rounds_ = progress.rounds;
  return progress.has_ended;
}

}  // namespace viscolb::detail
