// The variable that is transported: the strain C − 1 itself, or its square root.
#pragma once

#include <cstdint>
#include <viscolb/grid/detail/field.hpp>
#include <viscolb/polymer/detail/square_root.hpp>

namespace viscolb::detail {

template <class Real>
struct Variable {
  bool is_root;
  /// A root's square cannot be negative, but in an unresolved corner it can be singular, and the paper's hand-over
  /// knows nothing of positivity. So a conformation with an eigenvalue below this floor gets enough added to all of
  /// them.
  Real min_eigenvalue;
  /// If present, a cell that needs the floor gets a flag here. See repair_count.hpp.
  std::uint8_t* repairs = nullptr;

  /// With the flags counted from this cell, which the functions below take to be the first of their pack.
  VISCOLB_INLINE Variable at(Index cell) const {
    return {is_root, min_eigenvalue, repairs != nullptr ? repairs + cell : nullptr};
  }
  /// For a cell whose update is about to be done again.
  VISCOLB_INLINE void forget_repair(Index cell) const {
    if (repairs != nullptr) repairs[cell] &= before_update;
  }

  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> of(const Symmetric<V, N>& strain) const {
    return is_root ? root_of(above_floor(strain)) : strain;
  }
  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> above_floor(const Symmetric<V, N>& strain) const {
    return lifted(strain, before_update);
  }

  /// The strain that an update leaves behind.
  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> settled_strain(const Symmetric<V, N>& variable) const {
    return is_root ? lifted(strain_of(variable), after_update) : variable;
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
  static constexpr std::uint8_t before_update = 1;
  static constexpr std::uint8_t after_update = 2;

  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> lifted(const Symmetric<V, N>& strain, std::uint8_t flag) const {
    const Symmetric<V, N> margin = plus_identity(strain, V(1 - min_eigenvalue));
    const auto is_low = definiteness(margin) < V(0);
    if (!holds_in_any(is_low)) return strain;
    if (repairs != nullptr) {
      constexpr int lanes = std::is_arithmetic_v<V> ? 1 : pack_width<Real>;
      Vector<Real, lanes> low;
      store_at(low.values, select(is_low, V(1), V(0)));
      for (int lane = 0; lane < lanes; ++lane) repairs[lane] |= low[lane] != 0 ? flag : 0;
    }
    // To twice the least, so that round-off does not bring it straight back here.
    return plus_identity(strain, select(is_low, V(min_eigenvalue) - smallest_eigenvalue(margin), V(0)));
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
