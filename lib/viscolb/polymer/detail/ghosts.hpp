// Velocity and stress in the halo beyond inlets, outlets and symmetry planes. With them the bulk kernels need no help.
#pragma once

#include <vector>
#include <viscolb/geometry/detail/inflow.hpp>
#include <viscolb/geometry/detail/unsteady_values.hpp>
#include <viscolb/polymer/detail/transport.hpp>

namespace viscolb::detail {

struct Ghost {
  Index cell;
  Index velocity_source;
  Index stress_source;
  /// −1 along the axes that are mirrored.
  Cell parity;
  /// Behind an inlet, the velocity is extrapolated through its value on the face.
  int inlet;
  Vec3 inlet_velocity;
};

struct GivenStress {
  Index cell;
  Tensor3 stress;
};

template <class Real, int D>
class Ghosts {
 public:
  Ghosts(const CellMap& map, const std::vector<Inflow>& inflows, const std::vector<PolymerMode>& modes,
         TensorStorage<D> storage);

  /// For the inlets whose velocity is unsteady.
  void set_time(double time);

  void fill_velocity(const FieldRef<Real>& velocity, const double* amplitudes) const;

  /// Gives the cells that develop their own stress the mode's initial one.
  void start_stress(std::size_t mode, const FieldRef<Real>& stress) const { impose(initial_[mode], stress); }
  void fill_stress(std::size_t mode, const FieldRef<Real>& stress) const;

  /// Gives each cell behind an inlet the values of the one before it. The periodic halo must be current.
  void continue_into_inlets(const FieldRef<Real>& field, int components) const;
  /// Sets a tensor to zero in the cells behind the inlets.
  void clear(const FieldRef<Real>& tensors) const;

  /// A mode's tensor in those of the cells whose stress is not given, or the compensation in all. Loading multiplies
  /// it by the factor.
  void transfer(Archive& archive, const std::string& name, std::size_t mode, const FieldRef<Real>& stress,
                double factor) const;

  const Array<InletCell<D>>& developing() const { return developing_; }
  Index bytes() const;

 private:
  void find_inlet_cells(const CellMap& map, const std::vector<Inflow>& inflows, const std::vector<PolymerMode>& modes);
  void impose(const Array<GivenStress>& values, const FieldRef<Real>& stress) const;

  TensorStorage<D> storage_;
  Array<Ghost> ghosts_;
  /// Those in the halo's columns too, which saves exchanging them.
  Array<InletCell<D>> developing_;
  std::vector<Index> developing_keys_;
  std::vector<bool> is_given_;
  UnsteadyValues<Ghost, Vec3, &Ghost::inlet_velocity> unsteady_velocities_;
  UnsteadyValues<InletCell<D>, Gradient<double, D>, &InletCell<D>::gradient> unsteady_gradients_;
  /// By mode.
  std::vector<Array<GivenStress>> given_;
  std::vector<Array<GivenStress>> initial_;
};

}  // namespace viscolb::detail
