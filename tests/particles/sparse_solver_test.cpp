#include <viscolb/particles/detail/contacts/sparse_solver.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace {

/// Bodies of unit mass in a row, each joined to the next by a dashpot in a random direction.
struct Chain {
  std::vector<Mat6> diagonal;
  std::vector<Mat6> entries;
  std::vector<int> columns;
  std::vector<Index> offsets{0};
  std::vector<Vec6> load;

  Chain(std::size_t bodies, test::Random& random) : diagonal(bodies), entries(2 * bodies), columns(2 * bodies, -1) {
    for (std::size_t i = 0; i < bodies; ++i) {
      for (int j = 0; j < 6; ++j) diagonal[i].rows[j][j] += 1;
      load.push_back(join(random.vector(1, 3), random.vector(1, 3)));
      offsets.push_back(offsets.back() + 2);
      if (i == 0) continue;
      const Vec6 line = join(random.vector(1, 3), random.vector(1, 3));
      for (Mat6* block : {&diagonal[i - 1], &diagonal[i]}) block->add_outer(50, line, line);
      for (Mat6* block : {&entries[2 * i - 1], &entries[2 * i]}) block->add_outer(-50, line, line);
      columns[2 * i - 1] = static_cast<int>(i);
      columns[2 * i] = static_cast<int>(i - 1);
    }
  }

  /// Empty if the solver gives up.
  std::vector<Vec6> solve(SparseSolver& solver, const SparseSolver::Goal& goal) const {
    std::vector<Mat6> inverses(diagonal.size());
    std::transform(diagonal.begin(), diagonal.end(), inverses.begin(),
                   [](const Mat6& block) { return inverse(block); });
    const Array<Mat6> blocks[]{to_device("", diagonal), to_device("", inverses), to_device("", entries)};
    const Array<Vec6> vectors[]{to_device("", load), to_device("", load)};
    const auto its_offsets = to_device("", offsets);
    const auto its_columns = to_device("", columns);
    const BlockMatrix matrix{blocks[0].data(), blocks[1].data(), its_offsets.data(), its_columns.data(),
                             blocks[2].data()};
    const bool is_solved =
        solver.solve(matrix, {{}, [](Vec6* /*vector*/) {}}, goal, vectors[0].data(), vectors[1].data());
    return is_solved ? to_host(vectors[1]) : std::vector<Vec6>{};
  }

  double largest_residual(const std::vector<Vec6>& velocities) const {
    double largest = 0;
    for (std::size_t i = 0; i < load.size(); ++i) {
      Vec6 residual = load[i] - diagonal[i] * velocities.at(i);
      for (const std::size_t entry : {2 * i, 2 * i + 1}) {
        if (columns[entry] >= 0) residual -= entries[entry] * velocities[columns[entry]];
      }
      largest = worse(largest, std::sqrt(dot(residual, residual)));
    }
    return largest;
  }
};

}  // namespace

TEST_CASE("the contacts' solver meets its equations, or says that it has not", "[particles]") {
  const int bodies = GENERATE(2, 37, 256, 700);
  test::Random random(bodies);
  const Chain chain(bodies, random);
  SparseSolver solver(bodies);
  const std::vector<Vec6> first = chain.solve(solver, {1e-12, 1000});
  CHECK(chain.largest_residual(first) < 1e-8);
  // It now launches all the rounds at once.
  CHECK(chain.solve(solver, {1e-12, 1000}) == first);
  CHECK(chain.solve(solver, {1e-12, 1}).empty());
}
