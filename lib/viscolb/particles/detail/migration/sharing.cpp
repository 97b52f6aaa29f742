#include <algorithm>
#include <viscolb/particles/detail/contacts/neighbors.hpp>
#include <viscolb/particles/detail/migration/sharing.hpp>

namespace viscolb::detail {
namespace {

/// The place of a body and its balls in the lists is each rank's own.
struct TakeState {
  VISCOLB_INLINE void operator()(Body& copy, const Body& owned) const {
    const int first_ball = copy.first_ball;
    const int end_ball = copy.end_ball;
    copy = owned;
    copy.first_ball = first_ball;
    copy.end_ball = end_ball;
    copy.is_ghost = true;
  }
};

/// Lists that lie end to end, with each one's balls counted from its own start, as one list in order.
BodyList merged(const std::vector<Body>& bodies, const std::vector<Ball>& balls) {
  std::vector<Body> sorted = bodies;
  int next_ball = 0;
  for (Body& body : sorted) {
    const int count = body.end_ball - body.first_ball;
    body.first_ball = next_ball;
    body.end_ball = next_ball += count;
  }
  std::sort(sorted.begin(), sorted.end(), [](const Body& a, const Body& b) { return a.id < b.id; });
  BodyList list;
  for (const Body& body : sorted) list.add(body, balls);
  return list;
}

}  // namespace

Ownership::Ownership(const Partition& partition, const BodyList& kinds, Index body_count)
    : partition_(partition), body_count_(body_count) {
  for (const Ball& ball : kinds.balls) largest_radius_ = std::max(largest_radius_, ball.solid().bound());
  for (const Body& body : kinds.bodies) largest_reach_ = std::max(largest_reach_, body.reach);
}

std::vector<int> Ownership::holders(const Body& body) const {
  // The body and its partner in a contact may each cross the skin, and then jump one more cell before that is noticed.
  const double range = body.reach + largest_reach_ + neighbor_gap + 2 * (migration_skin + 1);
  return partition_.ranks_near(body.home, range);
}

BodyList Ownership::select(const BodyList& all) const {
  const int self = communicator().rank();
  BodyList held;
  for (Body body : all.bodies) {
    const std::vector<int> ranks = holders(body);
    body.is_ghost = partition_.rank_at(body.home) != self;
    if (std::binary_search(ranks.begin(), ranks.end(), self)) held.add(body, all.balls);
  }
  return held;
}

BodyList Ownership::migrate(const BodyList& held) const {
  ByRank<Body> bodies(communicator().size());
  ByRank<Ball> balls(communicator().size());
  for (Body body : held.bodies) {
    if (body.is_ghost) continue;
    body.home = body.mapped.position;
    for (const int rank : holders(body)) {
      bodies[rank].push_back(body);
      balls[rank].insert(balls[rank].end(), held.balls.begin() + body.first_ball, held.balls.begin() + body.end_ball);
    }
  }
  const std::vector<Body> arrived = end_to_end(deliver(communicator(), bodies));
  return select(merged(arrived, end_to_end(deliver(communicator(), balls))));
}

BodyList Ownership::collect_all(const BodyList& held) const {
  BodyList owned;
  for (const Body& body : held.bodies) {
    if (!body.is_ghost) owned.add(body, held.balls);
  }
  const std::vector<Body> bodies = gather(communicator(), owned.bodies);
  return merged(bodies, gather(communicator(), owned.balls));
}

// Both sides know who holds a body, and list the bodies in one order, so they need not ask each other.
Sharing::Sharing(const Ownership& ownership, const BodyList& held, const Bodies& bodies)
    : communicator_(ownership.communicator()), bodies_(bodies.ref().bodies), body_count_(bodies.body_count()) {
  struct Lists {
    ByRank<Index> bodies;
    ByRank<Index> balls;
  };
  Lists owned{ByRank<Index>(communicator_.size()), ByRank<Index>(communicator_.size())};
  Lists copied = owned;
  for (Index index = 0; index < body_count_; ++index) {
    const Body& body = held.bodies[index];
    const auto list = [&](Lists& lists, int rank) {
      if (rank == communicator_.rank()) return;
      lists.bodies[rank].push_back(index);
      for (int ball = body.first_ball; ball < body.end_ball; ++ball) lists.balls[rank].push_back(ball);
    };
    if (body.is_ghost) {
      list(copied, ownership.partition().rank_at(body.home));
    } else {
      for (const int rank : ownership.holders(body)) list(owned, rank);
    }
  }
  of_bodies_ = Routes(communicator_, owned.bodies, copied.bodies);
  of_balls_ = Routes(communicator_, owned.balls, copied.balls);
  owned_balls_ = std::move(owned.balls);
  copied_balls_ = std::move(copied.balls);
}

Routes Sharing::routes_within_balls(const std::vector<Index>& offsets) const {
  const auto places_of = [&](const ByRank<Index>& balls) {
    ByRank<Index> places(balls.size());
    for (std::size_t rank = 0; rank < balls.size(); ++rank) {
      for (const Index ball : balls[rank]) {
        for (Index place = offsets[ball]; place < offsets[ball + 1]; ++place) places[rank].push_back(place);
      }
    }
    return places;
  };
  return {communicator_, places_of(owned_balls_), places_of(copied_balls_)};
}

void Sharing::spread(Vec6* of_bodies) const {
  of_bodies_.send(Way::to_images, FieldRef<Vec6>{of_bodies, 0}, 1);
  of_bodies_.receive(Way::to_images, FieldRef<Vec6>{of_bodies, 0}, 1);
}

void Sharing::spread_state() const {
  of_bodies_.send(Way::to_images, FieldRef<Body>{bodies_, 0}, 1);
  of_bodies_.receive<TakeState>(Way::to_images, FieldRef<Body>{bodies_, 0}, 1);
}

}  // namespace viscolb::detail
