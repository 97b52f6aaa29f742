// The polymer's force in the cells that touch a fitted surface.
//
// At high Wi a surface carries a thin layer of tension along it. Its true force is small, but tractions on a staircase
// of faces leave a remainder as large as the shear stress. So these cells take the divergence of the fit. The solid
// gets whatever momentum and angular momentum the fluid then loses, which keeps both exact.
#pragma once

#include <viscolb/core/tensor.hpp>
#include <viscolb/surface/detail/fitted_layer.hpp>

namespace viscolb::detail {

/// On the solid, about the centre of the node's cell.
struct NodeLoad {
  Vec3 force;
  Vec3 couple;
};

template <class Real, int D>
struct FittedForce {
  using Tensor = Symmetric<Real, D>;

  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  const Owner* owners;
  bool may_be_covered;
  FieldRef<Real> in_cells;
  FieldRef<Real> on_markers;
  /// Added if present, times the factor.
  FieldRef<Real> external_force;
  Real external_factor;
  /// Absent if only the loads are wanted.
  FieldRef<Real> force;
  NodeLoad* loads;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = layer.nodes[item];
    loads[item] = {};
    if (node.kind != FitNode::Kind::touching) return;
    if (may_be_covered && has_particle_within_fit<D>(owners, node.cell, stride)) return;
    const Tensor here = stress(in_cells, node.cell);
    Vector<Real, D> divergence{};
    for (const FitTerm<Real, D>& term : layer.free(item)) {
      const Tensor there =
          term.is_cell() ? stress(in_cells, node.cell + term.shift(stride)) : stress(on_markers, term.marker);
      divergence += apply(there - here, term.gradient);
    }
    loads[item] = load_on_solid(node.cell, here, divergence);
    if (external_force) divergence += external_factor * external_force.template get<Real, D>(node.cell);
    if (force) force.set(node.cell, divergence);
  }

 private:
  VISCOLB_INLINE static Tensor stress(const FieldRef<Real>& field, Index place) {
    return {field.template get<Real, Tensor::size>(place)};
  }

  VISCOLB_INLINE NodeLoad load_on_solid(Index cell, const Tensor& here, const Vector<Real, D>& divergence) const {
    NodeLoad load{-convert<double, 3>(divergence), {}};
    for (int face = 0; face < 2 * D; ++face) {
      const Cell outward = face_normal(face / 2, face % 2);
      const Vector<Real, D> normal = convert<Real, D>(outward);
      const Index neighbor = cell + outward[face / 2] * stride[face / 2];
      if (owners[neighbor] == fluid) {
        load.force += convert<double, 3>(apply(Real(0.5) * (here + stress(in_cells, neighbor)), normal));
      } else {
        load.couple -= cross(0.5 * convert<double, 3>(outward), convert<double, 3>(apply(here, normal)));
      }
    }
    return load;
  }
};

}  // namespace viscolb::detail
