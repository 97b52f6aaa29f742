// The kernels of one constitutive law.
#pragma once

#include <type_traits>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/laws.hpp>

namespace viscolb::detail {

template <class Law, class = void>
inline constexpr bool sees_strain_rate = false;
template <class Law>
inline constexpr bool sees_strain_rate<
    Law, std::void_t<decltype(std::declval<const Law&>().relaxation(Tensor<double>{}, Tensor<double>{}))>> = true;

template <class Real, int D, class Springs>
struct EncodeStress {
  Springs springs;
  ModeUpdate<Real> mode;

  using V = Pack<Real>;

  VISCOLB_INLINE void operator()(const PackBatch& packs) const {
    if constexpr (D == 3) {
      if (mode.form.is_root) return take_roots(packs);
    }
    const TensorStorage<D> storage{mode.has_zz};
    packs.for_each([&](Index cell, Index ahead, int /*n*/) {
      const auto encode = [&](const auto& block) { return D == 3 ? block : mode.form.at(cell).of(block); };
      storage.store(mode.variable, cell, storage.by_blocks(encode, strain_at(cell, ahead)));
    });
  }

 private:
  VISCOLB_INLINE Tensor<V> strain_at(Index cell, Index ahead) const {
    const TensorStorage<D> storage{mode.has_zz};
    mode.stress.template prefetch_at<storage.zz>(ahead);
    mode.variable.template prefetch_at<storage.zz>(ahead);
    return V(mode.affinity) * springs.strain(V(1 / mode.modulus) * storage.template load<V>(mode.stress, cell));
  }

  VISCOLB_INLINE void take_roots(const PackBatch& packs) const {
    PackBatch::Of<Tensor<V>> strains;
    PackBatch::Of<RootInStages<V>> roots;
    packs.for_each([&](Index cell, Index ahead, int n) {
      const Tensor<V> strain = mode.form.at(cell).above_floor(strain_at(cell, ahead));
      copy_packs(strain.components, strains[n].components);
      roots[n].start(strain);
    });
    packs.for_each([&](Index, Index, int n) { roots[n].guess(); });
    VISCOLB_KEEP_LOOP
    for (int step = 0; step < RootInStages<V>::newton_steps; ++step)
      packs.for_each([&](Index, Index, int n) { roots[n].newton_step(); });
    packs.for_each([&](Index, Index, int n) { roots[n].find_second(); });
    packs.for_each([&](Index cell, Index, int n) { mode.variable.set(cell, roots[n].root(strains[n]).components); });
  }
};

template <class Real, int D, class Law>
struct RelaxStress {
  Law law;
  ModeUpdate<Real> mode;

  VISCOLB_INLINE void operator()(Index cell, Index ahead) const {
    using V = Pack<Real>;
    const TensorStorage<D> storage{mode.has_zz};
    mode.stress.template prefetch_at<storage.zz>(ahead);
    mode.variable.template prefetch_at<storage.zz>(ahead);
    if (mode.multistep.last_rate) mode.multistep.last_rate.template prefetch_at<storage.zz>(ahead);
    const auto to_strain = [&](const auto& block) { return mode.form.strain(block); };
    const auto to_rate = [&](const auto& block, const auto& change) { return mode.form.rate(block, change); };

    const Tensor<V> variable = storage.template load<V>(mode.variable, cell);
    const Tensor<V> strain = storage.by_blocks(to_strain, variable);
    const V to_law(1 / mode.affinity);
    const Tensor<V> decay = V(mode.relaxation_rate * mode.affinity) * relaxation(to_law * strain, cell);
    const Tensor<V> rate = mode.multistep.extrapolate(
        storage, cell, storage.template load<V>(mode.stress, cell) - storage.by_blocks(to_rate, variable, decay));
    // A step that would relax more than half of the trace away is cut short. The steady state stays the same.
    const V size = V(3) + trace(strain);
    const V wanted = mode.local.template at<V>(cell, mode.step);
    const V step = wanted * size / max(size, V(2) * wanted * trace(decay));
    const Tensor<V> next = storage.by_blocks(
        [&](const auto& block) { return mode.form.at(cell).settled_strain(block); }, variable + step * rate);
    storage.store(
        mode.stress, cell,
        V(mode.modulus) * law.stress(law.confine(to_law * next, to_law * strain, V(mode.relaxation_rate) * step)));
  }

 private:
  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain, [[maybe_unused]] Index cell) const {
    if constexpr (sees_strain_rate<Law>) {
      return law.relaxation(strain,
                            V(1 / mode.relaxation_rate) * TensorStorage<D>{}.template load<V>(mode.strain_rate, cell));
    } else {
      return law.relaxation(strain);
    }
  }
};

template <class Real, int D, class Springs>
struct MeasureConformation {
  WorkItems items;
  Springs springs;
  ModeUpdate<Real> mode;
  ConformationQuery query;

  KOKKOS_FUNCTION void operator()(Index item, double& largest) const {
    items.for_each_cell(item, [&](Index cell) {
      if (query.owners[cell] == fluid) largest = max(measure(cell, largest), largest);
    });
  }

  VISCOLB_INLINE double measure(Index cell, double largest) const {
    const Tensor3 stress = convert<double, 3>(TensorStorage<D>{mode.has_zz}.template load<Real>(mode.stress, cell));
    const Tensor3 strain = double{mode.affinity} * springs.strain((1.0 / mode.modulus) * stress);
    if (query.kind == ConformationQuery::Kind::trace) return 3 + trace(strain);
    if (query.kind == ConformationQuery::Kind::first_indefinite) {
      return definiteness(plus_identity(strain)) <= 0 ? query.level - static_cast<double>(cell) : 0;
    }
    // Only a cell that may set a record is worth the bisection.
    constexpr double margin = 1e-6;
    const double record = max(largest, query.level) * (1 - margin);
    return definiteness(plus_identity(strain, record)) > 0 ? 0 : -smallest_eigenvalue(strain);
  }
};

/// Laws with Hookean springs share the kernels that need nothing else of them.
template <class Law>
using SpringsOf =
    std::conditional_t<std::is_same_v<decltype(&Law::template strain<double>), decltype(&LawDefaults::strain<double>)>,
                       LawDefaults, Law>;

template <class Real, class Springs>
struct SpringKernels {
  static void encode(const Springs& springs, const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode);
  static double largest(const Springs& springs, const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode,
                        const ConformationQuery& query);
};

template <class Real, class Springs>
void SpringKernels<Real, Springs>::encode(const Springs& springs, const CellSet& cells, int dimensions,
                                          const ModeUpdate<Real>& mode) {
  const char* const label = "viscolb::polymer::encode";
  if (dimensions == 2) return for_each_pack(label, cells, EncodeStress<Real, 2, Springs>{springs, mode});
  for_each_pack(label, cells, EncodeStress<Real, 3, Springs>{springs, mode});
}

template <class Real, class Springs>
double SpringKernels<Real, Springs>::largest(const Springs& springs, const CellSet& cells, int dimensions,
                                             const ModeUpdate<Real>& mode, const ConformationQuery& query) {
  const auto run = [&](const auto& kernel) {
    return max_over_items("viscolb::polymer::conformation", cells.work_items(), cells.cells, kernel);
  };
  if (dimensions == 2) return run(MeasureConformation<Real, 2, Springs>{WorkItems(cells), springs, mode, query});
  return run(MeasureConformation<Real, 3, Springs>{WorkItems(cells), springs, mode, query});
}

// Only the library compiles these. A user's copy may round otherwise, and the linker would give it to every model.
extern template struct SpringKernels<double, LawDefaults>;
extern template struct SpringKernels<float, LawDefaults>;

template <class Real, class Law>
class KernelsOf final : public LawKernels<Real> {
 public:
  explicit KernelsOf(const Law& law) : law_(law) {}

  void encode(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode) const override {
    OfSprings::encode(law_, cells, dimensions, mode);
  }

  void relax(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode) const override {
    const char* const label = "viscolb::polymer::relax";
    if (dimensions == 2) return for_each_pack(label, cells, RelaxStress<Real, 2, Law>{law_, mode});
    for_each_pack(label, cells, RelaxStress<Real, 3, Law>{law_, mode});
  }

  double largest(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode,
                 const ConformationQuery& query) const override {
    return OfSprings::largest(law_, cells, dimensions, mode, query);
  }

 private:
  using OfSprings = SpringKernels<Real, SpringsOf<Law>>;
  Law law_;
};

template <class Law>
class ConstitutiveOf final : public Constitutive {
 public:
  explicit ConstitutiveOf(const Law& law) : law_(law), in_double_(law), in_single_(law) {}

  bool is_oldroyd_b() const override { return std::is_same_v<Law, OldroydB>; }
  bool needs_out_of_plane() const override { return Law::needs_out_of_plane; }
  bool needs_strain_rate() const override { return sees_strain_rate<Law>; }
  int vector_width() const override { return pack_width<double>; }

  Tensor3 relaxation(const Tensor3& strain, [[maybe_unused]] const Tensor3& strain_rate) const override {
    if constexpr (sees_strain_rate<Law>) {
      return law_.relaxation(strain, strain_rate);
    } else {
      return law_.relaxation(strain);
    }
  }
  Tensor3 stress(const Tensor3& strain) const override { return law_.stress(strain); }
  Tensor3 strain(const Tensor3& stress) const override { return law_.strain(stress); }

  const LawKernels<double>& kernels(double /*precision*/) const override { return in_double_; }
  const LawKernels<float>& kernels(float /*precision*/) const override { return in_single_; }

 private:
  Law law_;
  KernelsOf<double, Law> in_double_;
  KernelsOf<float, Law> in_single_;
};

}  // namespace viscolb::detail
