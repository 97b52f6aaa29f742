// Velocities, forces and stresses that a case gives as formulas, as the library's functions of cells.
#pragma once

#include <viscolb/core/signal.hpp>
#include <viscolb/core/tensor.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

/// A steady field and its modulation, or else an unsteady one.
struct Driving {
  VectorField steady;
  Signal modulation;
  UnsteadyField unsteady;
};

/// The formulas as a function of a position in cells, divided by `unit`.
UnsteadyField field_of(const Vector<Formula, 3>& components, const Units& units, double unit);
VectorField at_start(const UnsteadyField& field);

/// The vector under `key`, and the section's modulation.
Driving read_driving(const Section& section, const std::string& key, double unit);

/// Empty if the section has none.
Signal read_modulation(const Section& section);

/// A quantity that depends on time alone, with the section's modulation, as its peak and the factor on that.
struct Course {
  double peak;
  Signal factor;
};

Course read_course(const Section& section, const std::string& key, double unit, std::optional<double> fallback = {});

/// A table of the components xx, xy and so on.
TensorField read_stress(const Section& section);

/// Adds a formula to the context's courses, if it uses t.
void follow_in_time(const Section& section, const Formula& formula);

/// Where to look at the driving: from 0 to the horizon, and closer together early on.
std::vector<double> sample_times(double horizon);
/// The same, and where the formulas so far have their peaks.
std::vector<double> sample_times(const CaseContext& context);

}  // namespace viscolb::detail::study
