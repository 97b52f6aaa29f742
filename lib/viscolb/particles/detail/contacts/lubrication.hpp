// The resistance of a thin film between two surfaces, less the part that the grid resolves (Nguyen & Ladd 2002).
//
// The film dissipates in three independent ways: it is squeezed, it is sheared by sliding, and it is pumped through the
// gap when the surfaces roll. Each is positive by itself, and together they give the singular terms of Jeffrey & Onishi
// (1984) for any two radii and for a wall.
#pragma once

#include <cmath>
#include <viscolb/core/detail/pack.hpp>
#include <viscolb/lb/detail/viscosity_law.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

/// The gaps, in cells, below which the grid no longer resolves squeezing, and the two motions along the gap.
constexpr double squeeze_cutoff = 2.0 / 3;
constexpr double tangential_cutoff = 0.5;

struct Film {
  double squeeze;
  double slide;
  double pump;
  /// The force that drives the surfaces apart, and how fast it falls as they part.
  double repulsion;
  double stiffness;
};

struct ContactLaw {
  Contacts options;
  /// Solvent and polymer together: the film is taken to be Newtonian, with the polymer's zero-shear viscosity.
  double viscosity;
  int dimensions;
  /// If it thins, `viscosity` holds its value at rest.
  ViscosityLaw solvent{};

  /// The law for a film whose surfaces approach and slide at these speeds. Its solvent thins at the shear rate where
  /// a Newtonian film dissipates most.
  VISCOLB_INLINE ContactLaw in_motion(double gap, double radius, double approach, double slip) const {
    ContactLaw law = *this;
    if (!solvent.thins) return law;
    const double h = max(gap, double{thinnest});
    law.viscosity += solvent(std::sqrt(slip * slip + approach * approach * radius / h) / h) - solvent.at_rest();
    return law;
  }

  VISCOLB_INLINE double range() const { return max(options.lubrication ? squeeze_cutoff : 0, options.repulsion_range); }

  /// `other_curvature` is 0 for a flat wall. Surfaces that no force can part do not repel: a fixed pack may touch.
  VISCOLB_INLINE Film film(double gap, double curvature, double other_curvature, bool can_part) const {
    const double radius = 1 / (curvature + other_curvature);
    const double h = max(gap, double{thinnest});
    Film result{};
    if (options.lubrication) {
      result.squeeze = max(squeezing(h, radius) - squeezing(squeeze_cutoff, radius), 0.0);
      if (dimensions == 3 && h < squeeze_cutoff) {
        const double weight = max(0.2 + radius * radius * curvature * other_curvature, 0.0);
        result.squeeze += 6 * pi * viscosity * radius * weight * std::log(squeeze_cutoff / h);
      }
      result.slide = max(sliding(h, radius) - sliding(tangential_cutoff, radius), 0.0);
      result.pump = (dimensions == 3 ? 0.6 : 1) * result.slide;
    }
    if (const double reach = options.repulsion_range; can_part && h < reach) {
      // A barrier without bound. It is as stiff as it can be while the film still takes some steps to yield to it.
      constexpr double steps_to_yield = 10;
      const double spring = squeezing(reach, radius) / steps_to_yield;
      result.repulsion = spring * reach * (reach / h - 1);
      result.stiffness = spring * (reach / h) * (reach / h);
    }
    return result;
  }

 private:
  static constexpr double thinnest = 1e-4;
  VISCOLB_INLINE double squeezing(double h, double radius) const {
    if (dimensions == 3) return 6 * pi * viscosity * radius * radius / h;
    return 3 * pi * viscosity * radius / h * std::sqrt(2 * radius / h);
  }

  /// Up to a constant.
  VISCOLB_INLINE double sliding(double h, double radius) const {
    return pi * viscosity * (dimensions == 3 ? -2 * radius * std::log(h) : std::sqrt(2 * radius / h));
  }
};

}  // namespace viscolb::detail
