#include <muParser.h>

#include <algorithm>
#include <mutex>
#include <thread>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/signal.hpp>
#include <viscolb/study/detail/case/formula.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {
namespace {

const std::vector<std::string> built_in_names{"x", "y", "z", "t", "pi"};

double smooth_ramp(double time, double duration) { return duration > 0 ? ramp(duration)(time) : NAN; }

/// muParser would take a single = for an assignment.
bool has_lone_equals_sign(const std::string& text) {
  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 2)) {
    const bool compares = at > 0 && std::string_view("<>!").find(text[at - 1]) != std::string_view::npos;
    if (!compares && text[at + 1] != '=') return true;
  }
  return false;
}

bool is_in_name(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

/// A case may have thousands of constants, and each of its formulas gets a parser.
Constants those_named_in(const std::string& text, const Constants& constants) {
  Constants named;
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::find_if_not(start, text.end(), is_in_name);
    if (const auto found = constants.find({start, end}); found != constants.end()) named.insert(*found);
    start = std::find_if(end, text.end(), is_in_name);
  }
  return named;
}

std::string nearest_name(const std::string& name, const Constants& constants) {
  std::vector<std::string> names = built_in_names;
  for (const auto& constant : constants) names.push_back(constant.first);
  return nearest_word(name, names);
}

}  // namespace

struct Formula::Compiled {
  mu::Parser parser;
  Vec3 position{};
  double time = 0;

  explicit Compiled(const Constants& constants = {}) {
    // muParser's own π is cut short, and a random number would differ between the ranks and after a resume.
    parser.ClearConst();
    parser.DefineConst("pi", pi);
    parser.DefineFun(
        "rnd", +[] { return double{NAN}; });
    parser.DefineFun("ramp", smooth_ramp);
    parser.DefineFun(
        "floor", +[](double value) { return std::floor(value); });
    parser.DefineFun(
        "mod", +[](double value, double period) { return value - period * std::floor(value / period); });
    for (int axis = 0; axis < 3; ++axis) parser.DefineVar(built_in_names[axis], &position[axis]);
    parser.DefineVar("t", &time);
    for (const auto& [name, value] : constants) parser.DefineConst(name, value);
  }
};

/// A parser holds its variables, so each thread needs its own.
struct Formula::Source {
  std::string text;
  Constants constants;
  std::string context;
  std::thread::id first_thread;
  std::unique_ptr<Compiled> of_first_thread;
};

Formula::Compiled& Formula::compiled_for_this_thread() const {
  if (std::this_thread::get_id() == source_->first_thread) return *source_->of_first_thread;
  thread_local std::map<std::shared_ptr<const Source>, std::unique_ptr<Compiled>> own;
  std::unique_ptr<Compiled>& compiled = own[source_];
  if (!compiled) {
    // Parsing uses the locale that all parsers share.
    static std::mutex lock;
    const std::lock_guard<std::mutex> guard(lock);
    compiled = std::make_unique<Compiled>(source_->constants);
    compiled->parser.SetExpr(source_->text);
    compiled->parser.Eval();
  }
  return *compiled;
}

Formula::Formula(const std::string& text, const Constants& constants, const std::string& context) {
  const Constants named = those_named_in(text, constants);
  source_ = std::make_shared<Source>(
      Source{text, named, context, std::this_thread::get_id(), std::make_unique<Compiled>(named)});
  mu::Parser& parser = source_->of_first_thread->parser;
  require(!has_lone_equals_sign(text), "{} has a single =; to compare, write ==", context);
  try {
    parser.SetExpr(text);
    for (const auto& [name, address] : parser.GetUsedVar()) {
      if (address == nullptr) {
        throw InputError(fmt::format("{} uses the unknown name '{}'; the nearest is '{}'", context, name,
                                     nearest_name(name, constants)));
      }
      (name == "t" ? uses_time_ : uses_space_) = true;
    }
    int results = 0;
    parser.Eval(results);
    require(results == 1, "{} has a comma in '{:.80}': write numbers with a decimal point", context, text);
  } catch (const mu::Parser::exception_type& error) {
    throw InputError(fmt::format("{} is not a number or a formula: '{:.80}': {}", context, text, error.GetMsg()));
  }
  if (!is_constant()) return;
  constant_ = (*this)();
  source_.reset();
}

double Formula::operator()(const Vec3& position, double time) const {
  if (!source_) return constant_;
  Compiled& compiled = compiled_for_this_thread();
  compiled.position = position;
  compiled.time = time;
  const double value = compiled.parser.Eval();
  if (std::isfinite(value)) return value;
  throw InputError(source_->context + " is not finite" +
                   (uses_space_ ? fmt::format(" at ({:g}, {:g}, {:g})", position[0], position[1], position[2]) : "") +
                   (uses_time_ ? fmt::format(" at t = {:g}", time) : ""));
}

Span Formula::range_during(const Vec3& position, const Span& times) const {
  Compiled& compiled = compiled_for_this_thread();
  compiled.position = position;
  return enclose(compiled.parser, &compiled.time, times);
}

const std::string& Formula::context() const { return source_->context; }

bool Formula::is_free_name(const std::string& name) {
  constexpr std::size_t longest = 64;
  return !name.empty() && name.size() <= longest && std::isdigit(static_cast<unsigned char>(name.front())) == 0 &&
         std::all_of(name.begin(), name.end(), is_in_name) &&
         std::count(built_in_names.begin(), built_in_names.end(), name) == 0 &&
         Compiled().parser.GetFunDef().count(name) == 0;
}

}  // namespace viscolb::detail::study
