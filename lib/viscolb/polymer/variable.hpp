// The variable that is transported: the strain C − 1 itself, or its square root.
#pragma once

#include <viscolb/grid/field.hpp>
#include <viscolb/polymer/square_root.hpp>

namespace viscolb::detail {

template <class Real>
struct Variable {
  bool is_root;
  /// A root's square cannot be negative, but in an unresolved corner it can be singular, and the particles' hand-over
  /// knows nothing of positivity. So a conformation with an eigenvalue below this gets enough added to all of them.
  Real least_eigenvalue;

  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> of(const Symmetric<V, N>& strain) const {
    return is_root ? root_of(lifted(strain)) : strain;
  }

  /// The strain that an update leaves behind.
  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> settled_strain(const Symmetric<V, N>& variable) const {
    return is_root ? lifted(strain_of(variable)) : variable;
  }

  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> strain(const Symmetric<V, N>& variable) const {
    return is_root ? strain_of(variable) : variable;
  }

  /// The variable's rate of change, from that of the strain.
  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> rate(const Symmetric<V, N>& variable, const Symmetric<V, N>& change) const {
    return is_root ? root_rate(variable, change) : change;
  }

 private:
  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> lifted(const Symmetric<V, N>& strain) const {
    const Symmetric<V, N> margin = plus_identity(strain, V(1 - least_eigenvalue));
    const auto is_low = definiteness(margin) < V(0);
    if (!any(is_low)) return strain;
    // To twice the least, so that round-off does not bring it straight back here.
    return plus_identity(strain, select(is_low, V(least_eigenvalue) - smallest_eigenvalue(margin), V(0)));
  }
};

/// How a field stores a tensor. A planar flow has xx, yy and xy, followed by zz if a model needs it.
template <int D>
struct TensorStorage {
  static constexpr int zz = Symmetric<double, D>::size;
  bool has_zz = false;

  VISCOLB_INLINE bool has_own_zz() const { return D == 2 && has_zz; }
  VISCOLB_INLINE int components() const { return zz + (has_own_zz() ? 1 : 0); }

  template <class V, class Real>
  VISCOLB_INLINE Symmetric<V, 3> load(const FieldRef<Real>& field, Index cell) const {
    auto tensor = convert<V, 3>(Symmetric<V, D>{field.template get<V, zz>(cell)});
    if (has_own_zz()) tensor(2, 2) = field.template get<V>(zz, cell);
    return tensor;
  }

  template <class V, class Real>
  VISCOLB_INLINE void store(const FieldRef<Real>& field, Index cell, const Symmetric<V, 3>& tensor) const {
    field.set(cell, convert<V, D>(tensor).components);
    if (has_own_zz()) store_at(&field(zz, cell), tensor(2, 2));
  }

  /// Applies a function of tensors to the plane and to zz apart, which costs a fraction of the whole.
  template <class Function, class V, class... More>
  VISCOLB_INLINE Symmetric<V, 3> by_blocks(const Function& function, const Symmetric<V, 3>& a,
                                           const More&... more) const {
    auto result = convert<V, 3>(function(convert<V, D>(a), convert<V, D>(more)...));
    if (has_own_zz()) result(2, 2) = function(Symmetric<V, 1>{{a(2, 2)}}, Symmetric<V, 1>{{more(2, 2)}}...)(0, 0);
    return result;
  }
};

}  // namespace viscolb::detail
