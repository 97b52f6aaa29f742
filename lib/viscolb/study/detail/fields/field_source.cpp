#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/study/detail/fields/field_source.hpp>

namespace viscolb::detail::study {

double VelocityGradient::shear_rate() const {
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) sum += (along[i][j] + along[j][i]) * (along[i][j] + along[j][i]) / 2;
  }
  return std::sqrt(sum);
}

std::vector<Tensor3> FieldSource::conformations(std::size_t mode) const {
  return engine_of(simulation_).own_conformations(mode);
}

void FieldSource::fetch_halo() {
  if (!halo_.empty()) return;
  constexpr int depth = 2;
  const Engine& engine = engine_of(simulation_);
  const Domain& domain = settings().domain;
  const Communicator& communicator = simulation_.communicator();
  CellState beyond_the_domain;
  beyond_the_domain.owner = static_cast<Owner>(settings().walls.size()) + 1;
  for (int face = 0; face < 2 * domain.dimensions; ++face) {
    const int axis = face / 2;
    Box slab = box();
    slab.lower[axis] = face % 2 == 0 ? box().lower[axis] - depth : box().upper[axis];
    slab.upper[axis] = slab.lower[axis] + depth;
    halo_.push_back({slab, std::vector<CellState>(slab.size(), beyond_the_domain)});
  }

  ByRank<Cell> wanted(communicator.size());
  ByRank<CellState*> destinations(communicator.size());
  for (Fields& slab : halo_) {
    for_each_cell(slab.box, [&](const Cell& image) {
      const Cell cell = domain.wrap(image);
      // Beside a shear plane, differences are one-sided as they are at a wall.
      if (!domain.box().contains(cell) || (domain.is_sheared() && cell[1] != image[1])) return;
      const int rank = engine.partition().rank_of(cell);
      wanted[rank].push_back(cell);
      destinations[rank].push_back(&slab.cells[slab.box.offset(image)]);
    });
  }
  ByRank<CellState> answers;
  for (const std::vector<Cell>& asked : deliver(communicator, wanted)) answers.push_back(engine.own_cells(asked));
  const ByRank<CellState> states = deliver(communicator, answers);
  for (std::size_t rank = 0; rank < states.size(); ++rank) {
    for (std::size_t i = 0; i < states[rank].size(); ++i) *destinations[rank][i] = states[rank][i];
  }
}

const Vec3* FieldSource::velocity_beside(Cell cell, int axis, int offset) const {
  cell[axis] += offset;
  const CellState& state = box().contains(cell) ? own_[cell] : halo_[2 * axis + (offset > 0 ? 1 : 0)][cell];
  return state.owner == fluid ? &state.velocity : nullptr;
}

VelocityGradient FieldSource::velocity_gradient(const Cell& cell) const {
  VelocityGradient gradient;
  if (own_[cell].owner != fluid) return gradient;
  const Vec3& here = own_[cell].velocity;
  for (int axis = 0; axis < settings().domain.dimensions; ++axis) {
    const Vec3* const behind = velocity_beside(cell, axis, -1);
    const Vec3* const ahead = velocity_beside(cell, axis, 1);
    Vec3& slope = gradient.along[axis];
    if (behind != nullptr && ahead != nullptr) {
      slope = 0.5 * (*ahead - *behind);
    } else if (behind != nullptr || ahead != nullptr) {
      const int side = ahead != nullptr ? 1 : -1;
      const Vec3& next = ahead != nullptr ? *ahead : *behind;
      const Vec3* const second = velocity_beside(cell, axis, 2 * side);
      slope = side * (second != nullptr ? 2 * (next - here) - 0.5 * (*second - here) : next - here);
    }
    slope *= units_.rate();
  }
  return gradient;
}

}  // namespace viscolb::detail::study
