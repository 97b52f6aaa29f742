#include <viscolb/grid/lists.hpp>
#include <viscolb/particles/dynamics.hpp>

namespace viscolb::detail {
namespace {

constexpr Index items_per_solved_body = 50;

/// Relative to the change of velocity in one step. What the solver leaves stays in the momentum, and is not lost.
constexpr double solver_tolerance = 1e-4;

/// Where a body's blocks lie in the sparse matrix.
struct BlockRow {
  Index first_entry;
  Index end_entry;
  Index first_value;

  VISCOLB_INLINE BlockRow(const Body& body, Index index, const NeighborsRef& neighbors)
      : first_entry(neighbors.offsets[body.first_ball]),
        end_entry(neighbors.offsets[body.end_ball]),
        first_value(36 * (index + first_entry)) {}

  VISCOLB_INLINE Index blocks() const { return 1 + end_entry - first_entry; }
  VISCOLB_INLINE Index block_of(Index entry) const { return 1 + entry - first_entry; }
  VISCOLB_INLINE Index place(int row, Index block) const { return first_value + 6 * (row * blocks() + block); }
};

struct FindContacts {
  ContactFinder find;
  Contact* contacts;

  KOKKOS_FUNCTION void operator()(Index ball) const {
    for (Index entry = find.neighbors.offsets[ball]; entry < find.neighbors.offsets[ball + 1]; ++entry) {
      contacts[entry] = find(ball, entry);
    }
  }
};

struct LayOutMatrix {
  BodiesRef all;
  NeighborsRef neighbors;
  const Contact* contacts;
  int* row_offsets;
  int* columns;

  KOKKOS_FUNCTION void operator()(Index index) const {
    const BlockRow blocks(all.bodies[index], index, neighbors);
    for (int row = 0; row < 6; ++row) {
      row_offsets[6 * index + row + 1] = static_cast<int>(blocks.place(row + 1, 0));
      for (Index block = 0; block < blocks.blocks(); ++block) {
        const Index partner = block == 0 ? -1 : contacts[blocks.first_entry + block - 1].partner;
        for (int i = 0; i < 6; ++i)
          columns[blocks.place(row, block) + i] = static_cast<int>(6 * (partner < 0 ? index : partner) + i);
      }
    }
  }
};

struct System {
  BodiesRef all;
  NeighborsRef neighbors;
  const Contact* contacts;
  Vec3 buoyancy;

  VISCOLB_INLINE Vec6 applied(const Body& body) const { return body.applied + join(body.volume * buoyancy, {}); }

  /// At the bodies' present velocities.
  VISCOLB_INLINE Vec6 contact_load(const Body& body) const {
    Vec6 load{};
    for (Index entry = neighbors.offsets[body.first_ball]; entry < neighbors.offsets[body.end_ball]; ++entry) {
      const Contact& contact = contacts[entry];
      if (contact.acts)
        load += contact.load(body.velocity, contact.partner < 0 ? Vec6{} : all.bodies[contact.partner].velocity);
    }
    return load;
  }
};

/// Velocities that are not free drop out of the system.
VISCOLB_INLINE void keep_free(Mat6& block, const Body& of_rows, const Body& of_columns) {
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) {
      if (!of_rows.is_free[i] || !of_columns.is_free[j]) block.rows[i][j] = 0;
    }
  }
}

/// Sets up the equations for the change of velocity, and solves them for a body that touches nothing.
struct Assemble {
  System system;
  double* values;
  Mat6* block_inverses;
  Vec6* residuals;
  Vec6* changes;

  KOKKOS_FUNCTION void operator()(Index index) const {
    const Body& body = system.all.bodies[index];
    const BlockRow blocks(body, index, system.neighbors);
    if (body.is_copy) {
      // Its owner has its equations. Here it is only a column in those of its partners.
      write(blocks, 0, block_inverses[index] = {});
      residuals[index] = changes[index] = {};
      return;
    }
    Mat6 diagonal = body.inertia();
    diagonal += body.friction;
    Vec6 residual = body.momentum + system.applied(body) + body.solvent_load + body.polymer_load +
                    system.contact_load(body) - diagonal * body.velocity;

    for (Index entry = blocks.first_entry; entry < blocks.end_entry; ++entry) {
      const Contact& contact = system.contacts[entry];
      Mat6 coupling{};
      if (contact.acts) contact.add_resistance(diagonal, coupling);
      if (contact.acts && contact.partner >= 0) keep_free(coupling, body, system.all.bodies[contact.partner]);
      write(blocks, blocks.block_of(entry), coupling);
    }
    keep_free(diagonal, body, body);
    for (int i = 0; i < 6; ++i) {
      if (body.is_free[i]) continue;
      diagonal.rows[i][i] = 1;
      residual[i] = 0;
    }
    write(blocks, 0, diagonal);
    block_inverses[index] = inverse(diagonal);
    residuals[index] = residual;
    changes[index] = block_inverses[index] * residual;
  }

  VISCOLB_INLINE void write(const BlockRow& blocks, Index block, const Mat6& matrix) const {
    for (int row = 0; row < 6; ++row) {
      for (int i = 0; i < 6; ++i) values[blocks.place(row, block) + i] = matrix.rows[row][i];
    }
  }
};

struct Accelerate {
  Body* bodies;
  const Vec6* changes;

  KOKKOS_FUNCTION void operator()(Index index) const { bodies[index].velocity += changes[index]; }
};

/// Books the forces that the new velocities really cause, so that momentum is conserved however well they were solved
/// for.
struct Move {
  System system;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Body& body = system.all.bodies[index];
    body.solvent_load -= body.friction * body.velocity;
    body.contact_load = system.contact_load(body);
    body.mass_debt += dot(body.mass_source, body.velocity);
    if (body.link_weight > 0) body.ambient_density += dot(body.mass_source, body.velocity) / (2 * body.link_weight);
    body.momentum += system.applied(body) + body.solvent_load + body.polymer_load + body.contact_load;
    body.momentum += settled_per_step * body.pending_momentum;
    body.pending_momentum -= settled_per_step * body.pending_momentum;
    const Vec6 steered = body.inertia() * body.velocity;
    for (int i = 0; i < 6; ++i) {
      if (!body.is_free[i]) body.momentum[i] = steered[i];
    }
    for (Index entry = system.neighbors.offsets[body.first_ball]; entry < system.neighbors.offsets[body.end_ball];
         ++entry) {
      body.smallest_gap = min(system.contacts[entry].gap, body.smallest_gap);
    }
    body.pose = body.pose.moved(body.velocity, 1);
  }
};

}  // namespace

Dynamics::Dynamics(const Bodies& bodies, Index bodies_on_all_ranks, const ContactLaw& law)
    : all_(bodies.ref()),
      body_count_(bodies.body_count()),
      ball_count_(bodies.ball_count()),
      law_(law),
      is_alone_(bodies_on_all_ranks == 1),
      row_offsets_(to_device("viscolb::particles::row_offsets", std::vector<int>(6 * body_count_ + 1))),
      block_inverses_(uninitialized_array<Mat6>("viscolb::particles::block_inverses", body_count_)),
      residuals_(uninitialized_array<Vec6>("viscolb::particles::residuals", body_count_)),
      changes_(uninitialized_array<Vec6>("viscolb::particles::changes", body_count_)),
      solver_(static_cast<int>(6 * body_count_)) {
  std::vector<int> offsets(6 * body_count_ + 1);
  std::vector<int> columns(36 * body_count_);
  for (std::size_t row = 0; row < offsets.size(); ++row) offsets[row] = static_cast<int>(6 * row);
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = static_cast<int>(i / 36 * 6 + i % 6);
  block_offsets_ = to_device("viscolb::particles::block_offsets", offsets);
  block_columns_ = to_device("viscolb::particles::block_columns", columns);
}

void Dynamics::connect(const Neighbors& neighbors, const Sharing& sharing) {
  neighbors_ = neighbors.ref();
  entry_count_ = neighbors.entry_count();
  is_coupled_ = !is_alone_ && on_any_rank(sharing.communicator(), entry_count_ > 0);
  reserve(contacts_, "viscolb::particles::contacts", entry_count_);
  reserve(columns_, "viscolb::particles::columns", 36 * (body_count_ + entry_count_));
  reserve(values_, "viscolb::particles::values", 36 * (body_count_ + entry_count_));
  find_contacts();
  for_each_item("viscolb::particles::lay_out", body_count_, items_per_solved_body * body_count_,
                LayOutMatrix{all_, neighbors_, contacts_.data(), row_offsets_.data(), columns_.data()});
}

void Dynamics::find_contacts() {
  if (entry_count_ == 0) return;
  for_each_item("viscolb::particles::contacts", ball_count_, items_per_solved_body * ball_count_,
                FindContacts{{all_, neighbors_, law_}, contacts_.data()});
}

void Dynamics::step(const Sharing& sharing, const Vec3& buoyancy) {
  const Index work = items_per_solved_body * body_count_;
  const System system{all_, neighbors_, contacts_.data(), buoyancy};
  find_contacts();
  for_each_item("viscolb::particles::assemble", body_count_, work,
                Assemble{system, values_.data(), block_inverses_.data(), residuals_.data(), changes_.data()});
  if (is_coupled_) {
    const SparseSolver::Ranks ranks{[&](double* vector) { sharing.spread(reinterpret_cast<Vec6*>(vector)); },
                                    [&](double part) { return sum_over_ranks(sharing.communicator(), part); }};
    const auto rows = static_cast<int>(6 * body_count_);
    const auto entries = static_cast<int>(36 * (body_count_ + entry_count_));
    solver_.solve({rows, entries, row_offsets_.data(), columns_.data(), values_.data()},
                  {rows, 6 * rows, block_offsets_.data(), block_columns_.data(),
                   reinterpret_cast<double*>(block_inverses_.data())},
                  ranks, solver_tolerance, reinterpret_cast<double*>(residuals_.data()),
                  reinterpret_cast<double*>(changes_.data()));
  }
  for_each_item("viscolb::particles::accelerate", body_count_, Accelerate{all_.bodies, changes_.data()});
  for_each_item("viscolb::particles::move", body_count_, work, Move{system});
  sharing.spread_state();
}

std::vector<Touch> Dynamics::touches() const {
  const std::vector<Contact> contacts = to_host(contacts_.data(), entry_count_);
  const std::vector<Body> bodies = to_host(all_.bodies, body_count_);
  const std::vector<Index> offsets = to_host(neighbors_.offsets, ball_count_ + 1);
  std::vector<Touch> result;
  for (int index = 0; index < body_count_; ++index) {
    const Body& body = bodies[index];
    for (Index entry = offsets[body.first_ball]; entry < offsets[body.end_ball]; ++entry) {
      const Contact& contact = contacts[entry];
      const Vec6 partner_velocity = contact.partner < 0 ? Vec6{} : bodies[contact.partner].velocity;
      const Vec6 load = contact.acts ? contact.load(body.velocity, partner_velocity) : Vec6{};
      result.push_back({body.id, contact.partner < 0 ? contact.partner : bodies[contact.partner].id, contact.gap, load,
                        all_.domain.wrap_point(body.pose.position)});
    }
  }
  return result;
}

Index Dynamics::bytes() const {
  return bytes_of(contacts_) + bytes_of(row_offsets_) + bytes_of(columns_) + bytes_of(values_) +
         bytes_of(block_offsets_) + bytes_of(block_columns_) + bytes_of(block_inverses_) + bytes_of(residuals_) +
         bytes_of(changes_) + solver_.bytes();
}

}  // namespace viscolb::detail
