#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/particles/detail/contacts/dynamics.hpp>

namespace viscolb::detail {
namespace {

constexpr Index items_per_solved_body = 50;

/// Relative to the change of velocity in one step. What the solver leaves stays in the momentum, and is not lost.
constexpr double solver_tolerance = 1e-4;

struct FindContacts {
  ContactFinder find;
  Contact* contacts;

  KOKKOS_FUNCTION void operator()(Index ball) const {
    for (Index entry = find.neighbors.offsets[ball]; entry < find.neighbors.offsets[ball + 1]; ++entry) {
      contacts[entry] = find(ball, entry);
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
  BlockMatrix matrix;
  Vec6* residuals;
  Vec6* changes;

  KOKKOS_FUNCTION void operator()(Index index) const {
    const Body& body = system.all.bodies[index];
    const Index first_entry = system.neighbors.offsets[body.first_ball];
    const Index end_entry = system.neighbors.offsets[body.end_ball];
    if (index == 0) matrix.offsets[0] = 0;
    matrix.offsets[index + 1] = end_entry;
    if (body.is_ghost) {
      // A ghost copy's equations are on its owner's rank. Here it is only a column in those of its partners.
      matrix.diagonal[index] = matrix.inverse_diagonal[index] = {};
      residuals[index] = changes[index] = {};
      return;
    }
    Mat6 diagonal = body.inertia();
    diagonal += body.friction;
    Vec6 residual = body.momentum + system.applied(body) + body.solvent_load + body.polymer_load +
                    system.contact_load(body) - diagonal * body.velocity;

    for (Index entry = first_entry; entry < end_entry; ++entry) {
      const Contact& contact = system.contacts[entry];
      matrix.columns[entry] = contact.acts ? contact.partner : -1;
      if (!contact.acts) continue;
      Mat6 coupling{};
      contact.add_resistance(diagonal, coupling);
      if (contact.partner >= 0) keep_free(coupling, body, system.all.bodies[contact.partner]);
      matrix.entries[entry] = coupling;
    }
    keep_free(diagonal, body, body);
    for (int i = 0; i < 6; ++i) {
      if (body.is_free[i]) continue;
      diagonal.rows[i][i] = 1;
      residual[i] = 0;
    }
    matrix.diagonal[index] = diagonal;
    matrix.inverse_diagonal[index] = inverse(diagonal);
    residuals[index] = residual;
    changes[index] = matrix.inverse_diagonal[index] * residual;
  }
};

struct Accelerate {
  Body* bodies;
  const Vec6* changes;

  KOKKOS_FUNCTION void operator()(Index index) const { bodies[index].velocity += changes[index]; }
};

/// Applies the forces that the new velocities really cause, so that momentum is conserved however well they were solved
/// for.
struct Move {
  System system;
  bool frozen;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Body& body = system.all.bodies[index];
    body.solvent_load -= body.friction * body.velocity;
    body.contact_load = system.contact_load(body);
    body.last_polymer_load = body.polymer_load;
    body.has_last_polymer_load = true;
    body.excess_mass += dot(body.mass_source, body.velocity);
    if (body.link_weight > 0) body.ambient_density += dot(body.mass_source, body.velocity) / (2 * body.link_weight);
    body.momentum += system.applied(body) + body.solvent_load + body.polymer_load + body.contact_load;
    body.momentum += correction_rate * body.pending_momentum;
    body.pending_momentum -= correction_rate * body.pending_momentum;
    const Vec6 steered = body.inertia() * body.velocity;
    for (int i = 0; i < 6; ++i) {
      if (!body.is_free[i]) body.momentum[i] = steered[i];
    }
    for (Index entry = system.neighbors.offsets[body.first_ball]; entry < system.neighbors.offsets[body.end_ball];
         ++entry) {
      body.smallest_gap = min(system.contacts[entry].gap, body.smallest_gap);
    }
    if (!frozen) body.pose = body.pose.moved(body.velocity, 1);
  }
};

}  // namespace

Dynamics::Dynamics(const Bodies& bodies, Index bodies_on_all_ranks, const ContactLaw& law, bool frozen)
    : all_(bodies.ref()),
      body_count_(bodies.body_count()),
      ball_count_(bodies.ball_count()),
      law_(law),
      frozen_(frozen),
      bodies_on_all_ranks_(bodies_on_all_ranks),
      diagonal_(uninitialized_array<Mat6>("viscolb::particles::diagonal", body_count_)),
      inverse_diagonal_(uninitialized_array<Mat6>("viscolb::particles::inverse_diagonal", body_count_)),
      row_offsets_(uninitialized_array<Index>("viscolb::particles::row_offsets", body_count_ + 1)),
      residuals_(uninitialized_array<Vec6>("viscolb::particles::residuals", body_count_)),
      changes_(uninitialized_array<Vec6>("viscolb::particles::changes", body_count_)),
      solver_(body_count_) {}

void Dynamics::connect(const Neighbors& neighbors, const Sharing& sharing, double shear_offset) {
  neighbors_ = neighbors.ref();
  entry_count_ = neighbors.entry_count();
  is_coupled_ = bodies_on_all_ranks_ > 1 && on_any_rank(sharing.communicator(), entry_count_ > 0);
  reserve(contacts_, "viscolb::particles::contacts", entry_count_);
  reserve(columns_, "viscolb::particles::columns", entry_count_);
  reserve(couplings_, "viscolb::particles::couplings", entry_count_);
  find_contacts(shear_offset);
}

void Dynamics::find_contacts(double shear_offset) {
  shear_offset_ = shear_offset;
  if (entry_count_ == 0) return;
  for_each_item("viscolb::particles::contacts", ball_count_, items_per_solved_body * ball_count_,
                FindContacts{{all_, neighbors_, law_, shear_offset}, contacts_.data()});
}

bool Dynamics::step(const Sharing& sharing, const Vec3& buoyancy, double shear_offset) {
  const Index work = items_per_solved_body * body_count_;
  const System system{all_, neighbors_, contacts_.data(), buoyancy};
  find_contacts(shear_offset);
  const BlockMatrix matrix{diagonal_.data(), inverse_diagonal_.data(), row_offsets_.data(), columns_.data(),
                           couplings_.data()};
  for_each_item("viscolb::particles::assemble", body_count_, work,
                Assemble{system, matrix, residuals_.data(), changes_.data()});
  // Without round-off, the solver would end within as many rounds as there are unknowns.
  const SparseSolver::Goal goal{solver_tolerance, 1000 + 6 * bodies_on_all_ranks_};
  const bool is_solved =
      !is_coupled_ || solver_.solve(matrix, {sharing.communicator(), [&](Vec6* vector) { sharing.spread(vector); }},
                                    goal, residuals_.data(), changes_.data());
  for_each_item("viscolb::particles::accelerate", body_count_, Accelerate{all_.bodies, changes_.data()});
  for_each_item("viscolb::particles::move", body_count_, work, Move{system, frozen_});
  sharing.spread_state();
  return is_solved;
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
                        all_.domain.images(shear_offset_).wrap(body.pose.position),
                        contact.acts ? contact.moment(body.velocity, partner_velocity) : Tensor3{}});
    }
  }
  return result;
}

Index Dynamics::bytes() const {
  return bytes_of(contacts_) + bytes_of(row_offsets_) + bytes_of(columns_) + bytes_of(couplings_) +
         2 * bytes_of(diagonal_) + bytes_of(residuals_) + bytes_of(changes_) + solver_.bytes();
}

}  // namespace viscolb::detail
