#include <viscolb/core/detail/collective.hpp>
#include <viscolb/particles/detail/stored_bodies.hpp>

namespace viscolb::detail {
namespace {

/// One member of each item, as an array of its own.
template <class Item, class Member>
void transfer_member(Archive& archive, const std::string& name, std::vector<Item>& items, const Member& member_of) {
  using Value = std::remove_reference_t<decltype(member_of(items.front()))>;
  std::vector<Value> members(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) members[i] = member_of(items[i]);
  std::vector<double> values = from_bytes<double>(to_bytes(members));
  archive.numbers(name, values);
  members = from_bytes<Value>(to_bytes(values));
  for (std::size_t i = 0; i < items.size(); ++i) member_of(items[i]) = members[i];
}

}  // namespace

void transfer_bodies(Archive& archive, BodyList& all) {
  static_assert(sizeof(Pose) == 7 * sizeof(double), "the format has the position, and then the quaternion");
  const auto of_bodies = [&](const std::string& name, auto Body::*member) {
    transfer_member(
        archive, "bodies/" + name, all.bodies, [=](Body & body) -> auto& { return body.*member; });
  };
  of_bodies("pose", &Body::pose);
  of_bodies("mapped_pose", &Body::mapped);
  of_bodies("home", &Body::home);
  of_bodies("velocity", &Body::velocity);
  of_bodies("momentum", &Body::momentum);
  of_bodies("pending_momentum", &Body::pending_momentum);
  of_bodies("mass_debt", &Body::excess_mass);
  of_bodies("solvent_load", &Body::solvent_load);
  of_bodies("contact_load", &Body::contact_load);
  of_bodies("smallest_gap", &Body::smallest_gap);
  // Format 1 has neither ambient densities nor counts of covered cells. The first step sets the densities, and only
  // changes of the count matter.
  if (archive.format() > 1) {
    of_bodies("covered_cells", &Body::covered_cells);
    of_bodies("ambient_density", &Body::ambient_density);
  }
  if (!archive.is_loading() || archive.has("bodies/polymer_load")) {
    for (Body& body : all.bodies) {
      body.last_polymer_load = body.reported_polymer_load();
      body.has_last_polymer_load = true;
    }
    of_bodies("polymer_load", &Body::last_polymer_load);
  }

  // These follow from the mapped pose, but not bit for bit if another compiler works them out.
  transfer_member(
      archive, "balls/lever", all.balls, [](Ball & ball) -> auto& { return ball.lever; });
  transfer_member(
      archive, "balls/slip_axis", all.balls, [](Ball & ball) -> auto& { return ball.slip_axis; });
  transfer_member(
      archive, "balls/excess", all.balls, [](Ball & ball) -> auto& { return ball.placement.excess; });
  std::vector<Index> anchors;
  for (const Ball& ball : all.balls)
    anchors.insert(anchors.end(), ball.placement.anchor.values, ball.placement.anchor.values + 3);
  archive.numbers("balls/anchor", anchors);
  auto anchor = anchors.begin();
  for (Ball& ball : all.balls) {
    ball.orientation = all.bodies[ball.body].mapped.orientation;
    for (int& coordinate : ball.placement.anchor.values) coordinate = static_cast<int>(*anchor++);
  }
}

void seed_bodies(Archive& archive, double speed_ratio, const Domain& domain, double its_shear_rate, BodyList& all) {
  BodyList earlier = all;
  transfer_bodies(archive, earlier);
  all.balls = earlier.balls;
  for (std::size_t index = 0; index < all.bodies.size(); ++index) {
    Body& body = all.bodies[index];
    const Body& before = earlier.bodies[index];
    body.pose = before.pose;
    body.mapped = before.mapped;
    body.home = before.home;
    // The velocity of the image that it has moved into is the new run's.
    const double periods = domain.periodic[1] ? std::floor(body.pose.position[1] / domain.cells[1]) : 0;
    const double frame = periods * domain.cells[1] * (domain.shear_rate - speed_ratio * its_shear_rate);
    for (int i = 0; i < 6; ++i) {
      if (body.is_free[i]) body.velocity[i] = speed_ratio * before.velocity[i] + (i == 0 ? frame : 0);
    }
    body.momentum = body.inertia() * body.velocity;
  }
}

}  // namespace viscolb::detail
