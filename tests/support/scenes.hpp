// Small flows that between them use every piece of state, for tests which ask that two runs agree.
#pragma once

#include <viscolb/viscolb.hpp>

namespace viscolb::test {

/// Two modes flow past a turning cylinder and a step, from an inlet to an outlet, beside a symmetry plane.
Settings open_scene(int dimensions);

/// A held flow rate drives the fluid through pores and closed pockets, past a wall that carries a wave.
Settings porous_scene(int dimensions);

/// Free, driven and swimming particles and a cluster, of which some touch, between sliding walls.
Settings crowded_scene(int dimensions);

/// The same with ellipsoids in the place of three of them.
Settings ellipsoid_scene(int dimensions);

/// The same without walls, in a sheared domain. Some lie across its planes, or cross them.
Settings sheared_scene(int dimensions);

/// Ellipsoids enter a channel, and a sphere and a cluster soon leave it.
Settings traffic_scene(int dimensions);

/// The domain follows a sphere along a tube, or a disc along a channel.
Settings following_scene(int dimensions);

/// A random periodic flow with rubble in it, large enough for eight ranks.
Settings random_scene(int seed);

/// The same flow without solvent, or with one that thins. Its modes slip, diffuse and yield, and one is fast.
Settings with_real_fluid(Settings settings, bool thins);

/// The differences in all places, velocities, forces and torques, added up.
double distance(const std::vector<ParticleState>& a, const std::vector<ParticleState>& b);
double distance(const std::vector<Load>& a, const std::vector<Load>& b);

/// Bit for bit.
bool are_identical(const Fields& a, const Fields& b);

}  // namespace viscolb::test
