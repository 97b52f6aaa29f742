// What is reported of a sheared domain's stress.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

struct MeanAndError {
  double mean;
  double error;
};

/// The error of the mean of correlated values, by the block averaging of Flyvbjerg and Petersen (1989): the largest
/// that any length of the blocks gives, while there are at least eight of them.
MeanAndError block_average(std::vector<double> values);

/// The shear stress, N₁ and in 3D N₂, each followed by its parts, times `unit`. The three have the names given, and a
/// part adds `_solvent`, `_polymer`, `_stresslets` or `_contacts`.
std::vector<Measurement> measure_bulk_stress(const BulkStress& stress, const std::vector<std::string>& names,
                                             int dimensions, double unit);

/// The block averages of the samples after the first fifth of the run, as `prefix` + name, and that with `_error`.
std::vector<Result> average_over_run(const std::vector<Sample>& history, const std::vector<Measurement>& which,
                                     const std::string& prefix = "");

}  // namespace viscolb::detail::study
