// Bounds on all that a formula can be during a span of time, by interval arithmetic. Samples would miss a short pulse.
#pragma once

namespace mu {
class Parser;
}

namespace viscolb::detail::study {

/// Both ends belong to it, and may be infinite.
struct Span {
  double lower;
  double upper;

  double width() const { return upper - lower; }
};

/// The parser must have been evaluated once. Its variable at `time` runs over `times`, and the others keep their
/// values. The result may be wider than the true range, but closes in on it as the span shrinks.
Span enclose(const mu::Parser& parser, const double* time, const Span& times);

}  // namespace viscolb::detail::study
