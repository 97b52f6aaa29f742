// The polymer at a smooth solid surface: that of the walls, or that of the particles.
//
// The surface carries its own stress, on markers that are fixed to the solid. Without slip nothing is advected there
// and the flow is a simple shear, so each marker integrates the model by itself. Cells near the surface then
// interpolate between the markers and the fluid, and never extrapolate. A covered cell is forgotten.
#pragma once

#include <functional>
#include <string>
#include <vector>
#include <viscolb/polymer/detail/compensation.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/polymer/detail/fitted_force.hpp>
#include <viscolb/polymer/detail/marker_smoothing.hpp>
#include <viscolb/polymer/detail/transport.hpp>

namespace viscolb::detail {

/// Markers that a checkpoint knows by a key.
struct StoredMarkers {
  std::string name;
  std::vector<Index> keys;
  std::vector<Index> markers;
};

/// Walls and particles fill in the geometry, and say how ranks share the markers.
template <class Real, int D>
class FittedSurface {
 public:
  struct Grid {
    Vector<Index, 3> stride;
    const Owner* owners;
    /// The compensation of an added viscosity counts as one.
    std::size_t modes;
    TensorStorage<D> storage;
    /// See `fading_height`.
    bool fades = false;
  };

  /// `may_be_covered` is for walls among particles.
  FittedSurface(const Grid& grid, Index marker_count, bool may_be_covered);
  virtual ~FittedSurface() = default;
  FittedSurface(const FittedSurface&) = delete;
  FittedSurface& operator=(const FittedSurface&) = delete;

  /// The two parts of a mode's update. The first follows the transport of the grid, and overwrites its result near the
  /// surface.
  void transport_cells(std::size_t mode, const LawKernels<Real>& law, const ModeUpdate<Real>& update,
                       const Transport<Real>& step) const;
  void advance_markers(std::size_t mode, const LawKernels<Real>& law, const ModeUpdate<Real>& update,
                       Transport<Real> step, const LatticeViscosity& viscosity) const;

  /// Each marker takes the shortest step of the cells in its fit, or what its own stress allows.
  void set_local_steps(const FieldRef<Real>& of_cells, std::size_t modes, const BearableStress& bearable);

  /// Follows the modes' update. It starts the last stress in the cells that emerge, and advances it on the markers.
  void compensate(Compensate<Real, D> kernel) const;

  /// Overwrites the force in the cells that touch the surface, and sets loads().
  void set_force(const FieldRef<Real>& stress, const FieldRef<Real>& external_force, Real factor,
                 const FieldRef<Real>& force);
  /// Sets loads() to those of the last stress alone.
  void weigh_compensation(const FieldRef<Real>& stress);
  const FittedLayer<Real, D>& cells() const { return cells_; }
  /// One for each of cells().
  const NodeLoad* loads() const { return loads_.data(); }

  /// One over the least thickness of a mode's layer of tension, in cells, on this rank.
  double layer_sharpness(std::size_t mode, double modulus) const;

  /// Moves each marker's stress by this part of the way to that of the cells beside it, whose halo must be current.
  void pull_markers(std::size_t mode, const FieldRef<Real>& stress, double part = 1) const;
  /// Loading multiplies by the factor.
  void transfer(Archive& archive, std::size_t mode, const std::string& stored_mode, double factor) const;

  virtual Index bytes() const;

 protected:
  /// Gives every copy of a marker the tensor of the one that was updated. All others hold zero.
  virtual void share(const FieldRef<Real>& tensors) const = 0;
  /// Runs SmoothMarkers with its own finder, and on walls AdvectAlongWall.
  virtual void smooth(const MarkerSmoothing<Real, D>& mode) const = 0;
  /// Those that this rank answers for in a checkpoint.
  virtual StoredMarkers stored_markers() const = 0;

  /// One mode's stress on some markers, six values for each. Writing leaves zero on the others, and then shares.
  std::vector<double> read_stress(std::size_t mode, const std::vector<Index>& markers) const;
  void write_stress(std::size_t mode, const std::vector<Index>& markers, const std::vector<double>& values) const;

  Grid grid_;
  Index marker_count_;
  FittedLayer<Real, D> cells_{false, grid_.fades};
  FittedLayer<Real, D> emerging_{false, grid_.fades};
  /// Node i is marker i. Those beyond the last node are only copies.
  FittedLayer<Real, D> markers_{true, grid_.fades};
  Field<Real> slip_;
  std::vector<Field<Real>> stresses_;

 private:
  /// Sets loads(), and the force if one is given.
  void find_loads(const FieldRef<Real>& in_cells, const FieldRef<Real>& on_markers,
                  const FieldRef<Real>& external_force, Real factor, const FieldRef<Real>& force);
  ModeUpdate<Real> on_markers(std::size_t mode, ModeUpdate<Real> update) const;
  void transport(const char* label, const FittedLayer<Real, D>& layer, const ModeUpdate<Real>& update,
                 const Transport<Real>& step) const;

  bool may_be_covered_;
  CellSet marker_set_;
  /// The variable during an update, and else the sum of the modes.
  Field<Real> spare_;
  Field<Real> strain_rate_;
  /// In the first component of a tensor, so that ranks can share it.
  Field<Real> local_steps_;
  Array<NodeLoad> loads_;
};

}  // namespace viscolb::detail
