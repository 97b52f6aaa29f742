#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <vector>
#include <viscolb/core/vector.hpp>
#include <viscolb/study/detail/case/enclosure.hpp>

namespace viscolb::detail::study {
namespace {

constexpr Span anything{-HUGE_VAL, HUGE_VAL};

Span hull(std::initializer_list<double> values) {
  if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); })) return anything;
  return {std::min(values), std::max(values)};
}

bool holds_zero(const Span& a) { return a.lower <= 0 && a.upper >= 0; }
bool is_zero(const Span& a) { return a.lower == 0 && a.upper == 0; }
Span truth(bool surely, bool possibly) { return {surely ? 1.0 : 0.0, possibly ? 1.0 : 0.0}; }
Span magnitude(const Span& a) {
  return hull({holds_zero(a) ? 0 : std::abs(a.lower), std::abs(a.lower), std::abs(a.upper)});
}

/// For a function that is monotonic in each argument.
template <class Function>
Span at_corners(const Span& a, const Span& b, const Function& f) {
  return hull({f(a.lower, b.lower), f(a.lower, b.upper), f(a.upper, b.lower), f(a.upper, b.upper)});
}

Span power(const Span& base, const Span& exponent) {
  const auto raise = [](double a, double b) { return std::pow(a, b); };
  if (exponent.width() == 0 && std::fmod(exponent.lower, 2) == 0) return at_corners(magnitude(base), exponent, raise);
  return holds_zero(base) && exponent.lower < 0 ? anything : at_corners(base, exponent, raise);
}

Span binary(mu::ECmdCode operation, const Span& a, const Span& b) {
  const bool are_equal = a.width() == 0 && b.width() == 0 && a.lower == b.lower;
  const bool may_be_equal = a.lower <= b.upper && b.lower <= a.upper;
  switch (operation) {
    case mu::cmLE: return truth(a.upper <= b.lower, a.lower <= b.upper);
    case mu::cmGE: return truth(a.lower >= b.upper, a.upper >= b.lower);
    case mu::cmLT: return truth(a.upper < b.lower, a.lower < b.upper);
    case mu::cmGT: return truth(a.lower > b.upper, a.upper > b.lower);
    case mu::cmEQ: return truth(are_equal, may_be_equal);
    case mu::cmNEQ: return truth(!may_be_equal, !are_equal);
    case mu::cmLAND: return truth(!holds_zero(a) && !holds_zero(b), !is_zero(a) && !is_zero(b));
    case mu::cmLOR: return truth(!holds_zero(a) || !holds_zero(b), !is_zero(a) || !is_zero(b));
    case mu::cmADD: return hull({a.lower + b.lower, a.upper + b.upper});
    case mu::cmSUB: return hull({a.lower - b.upper, a.upper - b.lower});
    case mu::cmMUL: return is_zero(a) || is_zero(b) ? Span{0, 0} : at_corners(a, b, std::multiplies<>());
    case mu::cmDIV: return holds_zero(b) ? anything : at_corners(a, b, std::divides<>());
    default: return power(a, b);
  }
}

/// Whether a span holds first + k × period for some whole k.
bool passes(const Span& a, double first, double period) {
  return std::floor((a.upper - first) / period) >= std::ceil((a.lower - first) / period);
}

Span cosine(const Span& a, double crest) {
  if (!std::isfinite(a.width())) return {-1, 1};
  const Span ends = hull({std::cos(a.lower - crest), std::cos(a.upper - crest)});
  return {passes(a, crest + pi, 2 * pi) ? -1 : ends.lower, passes(a, crest, 2 * pi) ? 1 : ends.upper};
}

class Functions {
 public:
  explicit Functions(const mu::Parser& parser) : parser_(parser) {}

  /// Takes its arguments off the stack. All that are not named here are monotonic.
  Span call(const mu::SToken& token, std::vector<Span>& stack) const {
    const mu::generic_callable_type& function = token.Fun.cb;
    const std::vector<Span> given(stack.end() - std::abs(token.Fun.argc), stack.end());
    stack.resize(stack.size() - given.size());
    const auto is = [&](const char* name) {
      return parser_.GetFunDef().at(name).GetAddr() == reinterpret_cast<void*>(function._pRawFun);
    };
    if (token.Fun.argc < 0) return of_list(function, given);
    if (given.empty()) return anything;
    const Span& a = given.front();
    if (given.size() == 2) {
      const Span& b = given.back();
      const auto apply = [&](double first, double second) { return function.call_fun<2>(first, second); };
      if (is("mod") && (b.width() > 0 || std::floor(a.lower / b.lower) != std::floor(a.upper / b.lower)))
        return hull({0, b.lower, b.upper});
      if (is("atan2") && holds_zero(a) && b.lower <= 0) return {-pi, pi};
      return at_corners(a, b, apply);
    }
    if (is("sin")) return cosine(a, pi / 2);
    if (is("cos")) return cosine(a, 0);
    if (is("tan") && passes(a, pi / 2, pi)) return anything;
    const Span argument = is("abs") || is("cosh") ? magnitude(a) : a;
    return hull({function.call_fun<1>(argument.lower), function.call_fun<1>(argument.upper)});
  }

 private:
  /// min, max, sum and avg.
  static Span of_list(const mu::generic_callable_type& function, const std::vector<Span>& given) {
    std::vector<double> lowers;
    std::vector<double> uppers;
    for (const Span& span : given) {
      lowers.push_back(span.lower);
      uppers.push_back(span.upper);
    }
    const auto count = static_cast<int>(given.size());
    return hull({function.call_multfun(lowers.data(), count), function.call_multfun(uppers.data(), count)});
  }

  const mu::Parser& parser_;
};

}  // namespace

Span enclose(const mu::Parser& parser, const double* time, const Span& times) {
  std::vector<Span> stack;
  const auto pop = [&] {
    const Span top = stack.back();
    stack.pop_back();
    return top;
  };
  const auto point = [](double value) { return Span{value, value}; };
  for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    const mu::ECmdCode code = token->Cmd;
    const auto variable = [&] { return token->Val.ptr == time ? times : point(*token->Val.ptr); };
    if (code <= mu::cmLOR) {
      const Span right = pop();
      stack.back() = binary(code, stack.back(), right);
    } else if (code == mu::cmENDIF) {
      // Both branches have been worked out, and the condition lies below them.
      const Span otherwise = pop();
      const Span then = pop();
      Span& condition = stack.back();
      const Span either = hull({then.lower, then.upper, otherwise.lower, otherwise.upper});
      condition = is_zero(condition) ? otherwise : (holds_zero(condition) ? either : then);
    } else if (code == mu::cmVAL) {
      stack.push_back(point(token->Val.data2));
    } else if (code == mu::cmVAR) {
      stack.push_back(variable());
    } else if (code == mu::cmVARMUL) {
      stack.push_back(
          binary(mu::cmADD, binary(mu::cmMUL, variable(), point(token->Val.data)), point(token->Val.data2)));
    } else if (code >= mu::cmVARPOW2 && code <= mu::cmVARPOW4) {
      stack.push_back(power(variable(), point(2 + code - mu::cmVARPOW2)));
    } else if (code == mu::cmFUNC) {
      const Span result = Functions(parser).call(*token, stack);
      stack.push_back(result);
    } else if (code != mu::cmIF && code != mu::cmELSE) {
      return anything;
    }
  }
  return stack.back();
}

}  // namespace viscolb::detail::study
