// Moves the bodies by one step.
//
// The velocity update is implicit in the solvent's friction and in the contacts (Nguyen & Ladd 2002), so that neither
// a light particle nor a thin film limits the step:
//   (inertia + friction + contact resistance) × new velocity = momentum + known forces.
// Positions then follow with the new velocity, which is symplectic Euler.
#pragma once

#include <vector>
#include <viscolb/particles/detail/contacts/contact.hpp>
#include <viscolb/particles/detail/contacts/sparse_solver.hpp>

namespace viscolb::detail {

/// A contact, as the host sees it.
struct Touch {
  /// Its number among all bodies.
  int body;
  /// Another body, or minus the owner of a wall.
  int partner;
  double gap;
  /// On the body, with its torque about the body's position.
  Vec6 load;
  Vec3 position;
  /// See Contact::moment().
  Tensor3 moment;
};

class Dynamics {
 public:
  /// Frozen bodies get their velocities, and keep their places.
  Dynamics(const Bodies& bodies, Index bodies_on_all_ranks, const ContactLaw& law, bool frozen);

  /// Follows a rebuild of the neighbour lists.
  void connect(const Neighbors& neighbors, const Sharing& sharing, double shear_offset);

  /// On entry, each owned body's solvent_load is what it would feel at rest. On return the copies have moved too.
  /// `buoyancy` is a force on each unit of their volume. Returns false if the contacts' solver did not converge.
  [[nodiscard]] bool step(const Sharing& sharing, const Vec3& buoyancy, double shear_offset);

  std::vector<Touch> touches() const;

  Index bytes() const;

 private:
  void find_contacts(double shear_offset);

  BodiesRef all_;
  Index body_count_;
  Index ball_count_;
  ContactLaw law_;
  bool frozen_;
  NeighborsRef neighbors_{};
  Index entry_count_ = 0;
  /// As of the contacts.
  double shear_offset_ = 0;
  Index bodies_on_all_ranks_;
  /// Whether bodies on any rank may be in contact, so that they must be solved for together.
  bool is_coupled_ = false;

  Array<Contact> contacts_;
  /// The matrix has a row of blocks for each body, with one for each entry of its balls' neighbour lists.
  Array<Mat6> diagonal_;
  Array<Mat6> inverse_diagonal_;
  Array<Index> row_offsets_;
  Array<int> columns_;
  Array<Mat6> couplings_;
  Array<Vec6> residuals_;
  Array<Vec6> changes_;
  SparseSolver solver_;
};

}  // namespace viscolb::detail
