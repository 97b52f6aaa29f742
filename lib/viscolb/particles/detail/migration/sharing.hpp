// Which rank owns which body, their migration, and the messages between owners and ghost copies.
//
// A body is owned by the rank at its home, which is where it was at the last migration. Every rank whose cells or own
// bodies it can reach before the next migration has a ghost copy. A copy works on that rank's cells, and the owner adds
// up what they find, moves the body, and tells them.
#pragma once

#include <viscolb/grid/detail/field.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/grid/detail/routes.hpp>
#include <viscolb/particles/detail/bodies.hpp>

namespace viscolb::detail {

/// How far a body may move, in cells, before the bodies migrate, as with the skin of a Verlet list.
constexpr double migration_skin = 2;

class Ownership {
 public:
  /// `kinds` holds the largest bodies that there may ever be.
  Ownership(const Partition& partition, const BodyList& kinds, Index body_count);

  const Partition& partition() const { return partition_; }
  const Communicator& communicator() const { return partition_.communicator(); }
  /// Of all ranks.
  Index body_count() const { return body_count_; }
  void set_body_count(Index count) { body_count_ = count; }
  double largest_radius() const { return largest_radius_; }

  /// The ranks that have the body, its owner among them.
  std::vector<int> holders(const Body& body) const;

  /// This rank's part of a list.
  BodyList select(const BodyList& all) const;

  /// Makes each body's present place its home, and returns this rank's new part.
  BodyList migrate(const BodyList& held) const;

  /// Every body, as its owner has it.
  BodyList collect_all(const BodyList& held) const;

 private:
  Partition partition_;
  Index body_count_;
  double largest_radius_ = 0;
  double largest_reach_ = 0;
};

template <class T>
struct SumOverBalls {
  const Body* bodies;
  Parts parts;
  const T* of_parts;
  T* of_bodies;

  KOKKOS_FUNCTION void operator()(Index index) const {
    T sum{};
    for (int ball = bodies[index].first_ball; ball < bodies[index].end_ball; ++ball) sum += parts.sum(of_parts, ball);
    of_bodies[index] = sum;
  }
};

struct AddTo {
  template <class T>
  VISCOLB_INLINE void operator()(T& held, const T& arrived) const {
    held += arrived;
  }
};

/// The messages between owners and ghost copies, from one migration to the next.
class Sharing {
 public:
  Sharing(const Ownership& ownership, const BodyList& held, const Bodies& bodies);

  const Communicator& communicator() const { return communicator_; }

  /// Adds up what the parts of each body's balls have found, on all ranks. The result is on the device, is whole for
  /// the owned bodies alone, and holds until the next call.
  template <class T>
  const T* sum_by_body(const Parts& parts, const T* of_parts) const {
    reserve(sums_, "viscolb::particles::sums", body_count_ * static_cast<Index>(sizeof(T)));
    const FieldRef<T> sums{reinterpret_cast<T*>(sums_.data()), 0};
    for_each_item("viscolb::particles::sum_by_body", body_count_, body_count_ * parts.per_group,
                  SumOverBalls<T>{bodies_, parts, of_parts, sums.data});
    of_bodies_.send(Way::to_originals, sums, 1);
    of_bodies_.receive<AddTo>(Way::to_originals, sums, 1);
    return sums.data;
  }

  /// Merges what the copies have for each ball into what its owner has.
  template <class Merge, class T>
  void merge_by_ball(T* of_balls) const {
    of_balls_.send(Way::to_originals, FieldRef<T>{of_balls, 0}, 1);
    of_balls_.receive<Merge>(Way::to_originals, FieldRef<T>{of_balls, 0}, 1);
  }

  /// For values of which ball i has those from offsets[i] up to offsets[i + 1].
  Routes routes_within_balls(const std::vector<Index>& offsets) const;

  /// Gives the copies their owners' values.
  void spread(Vec6* of_bodies) const;
  void spread_state() const;

  Index bytes() const { return of_bodies_.bytes() + of_balls_.bytes() + bytes_of(sums_); }

 private:
  Communicator communicator_;
  Body* bodies_;
  Index body_count_;
  Routes of_bodies_;
  Routes of_balls_;
  ByRank<Index> owned_balls_;
  ByRank<Index> copied_balls_;
  mutable Array<char> sums_;
};

}  // namespace viscolb::detail
