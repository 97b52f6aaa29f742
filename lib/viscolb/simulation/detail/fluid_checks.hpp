// The ranges of a fluid's parameters.
#pragma once

#include <viscolb/core/detail/interval.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

inline Interval slip_range() { return Interval::half_open(0, 1); }
inline Interval transition_range() { return Interval::closed(0.01, 100); }
/// A law that thickens needs its cap, and from an index of 2 its viscosity would oscillate between updates.
inline Interval index_range(Thinning::Law law) {
  return law == Thinning::Law::carreau_yasuda ? Interval::closed(0, 1) : Interval::open(0, 2);
}

/// These throw InputError.
void validate_mode(const PolymerMode& mode);
void validate_solvent(const Fluid& material);
void validate_fluid(const Fluid& material, const Scheme& scheme);

}  // namespace viscolb::detail
