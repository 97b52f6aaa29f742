#include <string>
#include <utility>
#include <viscolb/core/backend.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/simulation/engine.hpp>
#include <viscolb/simulation/simulation.hpp>

namespace viscolb {
namespace {

using detail::require;

// Users' functions can only be checked where they are called, so the engine gets copies that check themselves.
VectorField checked(const VectorField& field, const std::string& name, int dimensions) {
  if (!field) return {};
  return [=](const Vec3& p) {
    const Vec3 value = field(p);
    require(detail::is_finite(value), "{} is not finite at ({}, {}, {})", name, p[0], p[1], p[2]);
    require(dimensions == 3 || value[2] == 0, "{} points along z in a planar flow", name);
    return value;
  };
}

TensorField checked(const TensorField& field, const std::string& name, int dimensions) {
  if (!field) return {};
  return [=](const Vec3& p) {
    const Tensor3 value = field(p);
    require(detail::is_finite(value.components), "{} is not finite at ({}, {}, {})", name, p[0], p[1], p[2]);
    require(dimensions == 3 || (value(0, 2) == 0 && value(1, 2) == 0 && value(2, 2) == 0),
            "{} has a z component in a planar flow", name);
    return value;
  };
}

std::unique_ptr<const Settings> accept(Settings settings) {
  require(Kokkos::is_initialized(), "create a viscolb::Runtime before the first Simulation");
  validate(settings);
  const int dimensions = settings.domain.dimensions;
  settings.force_field = checked(settings.force_field, "force_field", dimensions);
  settings.initial_velocity = checked(settings.initial_velocity, "initial_velocity", dimensions);
  for (PolymerMode& mode : settings.fluid.modes) {
    mode.initial_stress = checked(mode.initial_stress, "initial_stress", dimensions);
  }
  return std::make_unique<const Settings>(std::move(settings));
}

}  // namespace

Simulation::Simulation(Settings settings)
    : settings_(accept(std::move(settings))), engine_(detail::make_engine(*settings_)) {}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;

void Simulation::advance(Index steps) {
  require(steps >= 0, "a simulation cannot advance by {} steps", steps);
  engine_->advance(steps);
}

void Simulation::check_health() const { engine_->check_health(); }

Index Simulation::step() const { return engine_->steps(); }

int Simulation::stress_interval() const { return engine_->stress_interval(); }

Index Simulation::memory_bytes() const { return engine_->bytes(); }

std::vector<ParticleState> Simulation::particles() const { return engine_->particles(); }

std::vector<Load> Simulation::wall_forces() const { return engine_->wall_forces(); }

Totals Simulation::totals() const { return engine_->totals(); }

Fields Simulation::fields() const { return fields(settings_->domain.box()); }

Fields Simulation::fields(const Box& box) const {
  for (int axis = 0; axis < 3; ++axis) {
    require(
        0 <= box.lower[axis] && box.lower[axis] <= box.upper[axis] && box.upper[axis] <= settings_->domain.cells[axis],
        "cells {} to {} along axis {} are not within the domain", box.lower[axis], box.upper[axis], axis);
  }
  return engine_->fields(box);
}

}  // namespace viscolb
