// What a run has to say on a screen. Each text ends with a newline.
#pragma once

#include <viscolb/study/detail/flow.hpp>
#include <viscolb/study/detail/output/summary.hpp>

namespace viscolb::detail::study {

std::string header_text(const Plan& plan, const Summary& summary, double solid_fraction);
std::string labelled(const std::string& label, const std::string& text);
std::string note_text(const std::string& note);
std::string results_text(const Summary& summary);

/// Such as "12 min", with no newline.
std::string duration_text(double seconds);

}  // namespace viscolb::detail::study
