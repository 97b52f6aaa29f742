// The flow that a case file describes.
#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/advice.hpp>
#include <viscolb/study/detail/case/case_flow.hpp>
#include <viscolb/study/detail/case/controls.hpp>
#include <viscolb/study/detail/case/conversion.hpp>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/fluid_reader.hpp>
#include <viscolb/study/detail/case/initial_fields.hpp>
#include <viscolb/study/detail/case/observer.hpp>
#include <viscolb/study/detail/case/periodic_cuts.hpp>
#include <viscolb/study/detail/case/run_reader.hpp>
#include <viscolb/study/detail/case/thin_features.hpp>
#include <viscolb/study/detail/run/bulk_rheology.hpp>
#include <viscolb/study/detail/run/options.hpp>
#include <viscolb/study/detail/run/stored_run.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {
namespace {

/// The version of the case format. Raise it with any change that would make an earlier file mean something else, and
/// keep reading the earlier ones.
constexpr Index case_format = 1;

void read_constants(const Section& section) {
  for (const std::string& name : section.keys()) {
    if (!Formula::is_free_name(name)) {
      section.fail(
          name, "cannot be a constant's name: it must be letters, digits and _, and not x, y, z, t, pi or a function");
    }
    const double value = section.number(name);
    section.context().constants[name] = value;
  }
}

void read_unit_system(const Section& section) {
  section.allow({"system", "length", "speed", "max_reynolds", "lattice_viscosity", "time_step"});
  const bool is_si = section.context().units.is_si = section.word("system", {"lattice", "si"}, "lattice") == "si";
  if (!is_si) section.forbid({"max_reynolds", "lattice_viscosity", "time_step"}, "belongs to system = \"si\"");
}

void read_initial(const Section& section, Plan& plan) {
  section.allow({"velocity", "from"});
  const std::string key = section.choose({"velocity", "from"}, false);
  if (key == "from") plan.run_defaults.add(run_option("--start-from"), section.path(key).string());
  if (key == "velocity") plan.settings.initial_velocity = read_initial_velocity(section, key);
}

/// After the conversion, so that the time step is that of the case with each factor at 1.
void read_controls(const Section& section, Plan& plan) {
  plan.controls = std::make_shared<Controls>(section, plan.settings);
  plan.driving_rests_from = [formulas = plan.driving_rests_from, controls = plan.controls](double tolerance) {
    return std::max(formulas(tolerance), controls->last_change());
  };
}

/// The typical speed of the run that this one starts from. It is stored, since that run may be gone when this one is
/// resumed.
double inherited_speed(const Arguments& arguments, const Plan& plan, CaseContext& context) {
  const std::optional<std::string> source =
      arguments.has("--start-from") ? arguments.text("--start-from") : plan.run_defaults.text("--start-from");
  if (!source || !context.units.is_si || context.has_format_1_rules) return 0;
  Attachments& own = context.files.attachments();
  if (own.count("inherited_speed") == 0) {
    const RunRecord earlier = RunRecord::of_checkpoint(find_checkpoint(*source));
    own["inherited_speed"] =
        to_bytes(std::vector<double>{earlier.time_step > 0 ? earlier.typical_speed / earlier.time_step : 0});
  }
  return from_bytes<double>(own.at("inherited_speed")).at(0);
}

std::optional<bool> read_inertia(const Section& fluid_table, const Arguments& arguments) {
  arguments.forbid_together("--inertia", "--creeping");
  std::optional<bool> inertia;
  if (fluid_table.has("inertia")) inertia = fluid_table.flag("inertia", false);
  if (arguments.has("--inertia") || arguments.has("--paper")) inertia = true;
  if (arguments.has("--creeping")) inertia = false;
  return inertia;
}

/// Before the geometry and the packing, which could take long on a grid that cannot be run.
void require_room(const Section& domain_table, const Settings& settings, const Communicator& communicator) {
  Settings bare;
  bare.domain = settings.domain;
  // It is not in steps yet, and only whether there is one matters here.
  bare.domain.shear_rate = settings.domain.is_sheared() ? 1e-12 : 0;
  bare.scheme.precision = Precision::single_precision;
  check_errors(communicator);
  domain_table.locating("", [&] { validate(bare, 0, communicator); });
}

Node read_tree(const Arguments& arguments, CaseContext& context) {
  Node tree = parse_toml(context.files.text(context.file_name, largest_case_file), context.file_name);
  for (const std::string& assignment : arguments.words("--set")) apply_override(tree, assignment);
  return tree;
}

/// All that comes before the domain.
void read_preamble(const Section& root) {
  if (root.integer("format", Interval::closed(1, 1e9), case_format) > case_format) {
    root.fail("format", fmt::format("is newer than this viscolb reads, {}: update viscolb", case_format));
  }
  root.allow({"format", "title", "constants", "units", "domain", "fluid", "scheme", "walls", "inlets", "outlets",
              "force", "particles", "contacts", "initial", "probes", "lines", "stop", "output", "controls"});
  read_constants(root.table("constants"));
  read_unit_system(root.table("units"));
}

std::string read_title(const Section& root) {
  return root.text("title", Path(root.context().file_name).stem().string());
}

class CaseFlow final : public Flow {
 public:
  CaseFlow(const Arguments& arguments, Surroundings& surroundings) {
    require(arguments.has("CASE"), "name a case file: viscolb run CASE.toml");
    CaseContext context{surroundings.files, *arguments.text("CASE"), surroundings.resumes_format_1};
    context.names = {bare_faces_name};
    const Node tree = read_tree(arguments, context);
    const Section root(tree, "", context);

    std::vector<ParticleGroup> groups = read_settings(root, surroundings.communicator);
    context.inherited_speed = inherited_speed(arguments, plan_, context);
    reynolds_ = convert_to_lattice(root, read_inertia(root.table("fluid"), arguments),
                                   read_added_viscosity(root.table("scheme"), arguments, plan_.settings.fluid), plan_);
    read_scheme_table(root.table("scheme"), arguments, plan_);
    read_controls(root.table("controls"), plan_);
    if (!plan_.settings.feeds.empty()) plan_.driving_rests_from = [](double /*tolerance*/) { return HUGE_VAL; };
    plan_.lists_departures =
        has_particles(plan_.settings) && !plan_.settings.openings.outlets.empty() && !context.has_format_1_rules;
    observer_ = Observer(root, plan_, std::move(groups));
    goal_ = read_stop(root.table("stop"), observer_.names(), arguments.has("--steady"), plan_);
    read_output(root.table("output"), plan_);

    // The settling time is a rougher guess than a built-in flow's.
    plan_.patience = 20;
    plan_.needs_whole_history = averages_stress();
    plan_.source = context.file_name;
    plan_.title = read_title(root);
    plan_.description = context.description;
    plan_.notes = context.notes;
    for (const std::string& note : notes_on_limits(plan_, reynolds_)) plan_.notes.push_back(note);
    plan_.parameters.insert(plan_.parameters.begin(), context.parameters.begin(), context.parameters.end());
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    return observer_.measure(simulation);
  }

  bool has_reached_goal(const Sample& sample) const override {
    if (!goal_) return false;
    const double value = sample[goal_->quantity];
    return value > goal_->above.value_or(HUGE_VAL) || value < goal_->below.value_or(-HUGE_VAL);
  }

  Report report(const Simulation& simulation, const std::vector<Sample>& history) const override {
    Report report{{}, observer_.sample_lines(simulation)};
    for (const Measurement& last : history.back().measurements) report.results.push_back({last.name, last.value});
    if (averages_stress()) {
      const std::vector<Result> means = average_over_run(history, observer_.bulk_stress_columns({}), "mean_");
      report.results.insert(report.results.end(), means.begin(), means.end());
    }
    const double rms_speed = history.back()["rms_speed"] / plan_.units.speed();
    if (const auto note = note_on_speed(plan_, reynolds_, rms_speed)) report.notes.push_back(*note);
    return report;
  }

  const Observer& observer() const { return observer_; }

  std::optional<std::string> remedy_for_divergence() const override { return study::remedy_for_divergence(plan_); }

 private:
  bool averages_stress() const { return has_bulk_stress(plan_.settings) && !plan_.settings.particles.empty(); }

  std::vector<ParticleGroup> read_settings(const Section& root, const Communicator& communicator) {
    CaseContext& context = root.context();
    Settings& settings = plan_.settings;
    read_preamble(root);
    read_domain(root.table("domain"), settings);
    require_room(root.table("domain"), settings, communicator);
    context.horizon = read_horizon(root.table("stop"));
    read_fluid(root.table("fluid"), settings);

    const auto surfaces = read_walls(root, settings);
    read_openings(root, settings);
    note_periodic_cuts(settings, context);
    const Index thin_places = note_thin_features(settings, surfaces, context);
    plan_.parameters = {{"open_edges", context.open_edges}, {"thin_places", thin_places}};
    std::vector<ParticleGroup> groups = read_particles(root, settings);
    for (const ParticleGroup& group : groups) {
      context.description.emplace_back(
          "bodies", group.feed < 0 ? fmt::format("{}: {}, numbered from {}", group.name, group.count, group.first)
                                   : fmt::format("{}: from '{}', numbered as they enter", group.name,
                                                 settings.feeds[group.feed].inlet));
    }
    read_forces(root.table("force"), settings);
    read_initial(root.table("initial"), plan_);
    return groups;
  }

  Observer observer_;
  std::optional<Goal> goal_;
  double reynolds_ = 0;
};

}  // namespace

const Observer& observer_of(const Flow& flow) { return dynamic_cast<const CaseFlow&>(flow).observer(); }

Arguments arguments_of(const Case& input, Surroundings& surroundings) {
  const std::vector<Option> options = case_command().options;
  Arguments arguments;
  arguments.add(*find_named(options, "CASE"), input.file.string());
  for (const std::string& assignment : input.set) arguments.add(*find_named(options, "--set"), assignment);
  if (input.text) surroundings.files.provide_text(input.file, *input.text, largest_case_file);
  return arguments;
}

CaseFluid read_case_fluid(const Arguments& arguments, Surroundings& surroundings) {
  CaseContext context{surroundings.files, arguments.text("CASE").value_or("")};
  const Node tree = read_tree(arguments, context);
  const Section root(tree, "", context);
  if (root.has("domain")) {
    const CaseFlow flow(arguments, surroundings);
    const Plan& plan = flow.plan();
    return {plan.settings.fluid, plan.units, plan.title, plan.description.front().second,
            plan.scales.speed / plan.scales.length};
  }
  read_preamble(root);
  Settings settings;
  read_fluid(root.table("fluid"), settings);
  cap_viscosity(settings.fluid, 0);
  return {settings.fluid, context.units, read_title(root), describe_fluid(settings.fluid, context.units)};
}

Command case_command() {
  using Kind = Option::Kind;
  return {"run",
          "Your own flow, from a case file",
          "viscolb run cases/cross-slot.toml --set constants.wi=0.2 --output out",
          {{"CASE", Kind::path, "The case file, in TOML"},
           {"--check", Kind::flag, "Validate the case, print its set-up and draw its geometry, and run nothing"},
           {"--set",
            Kind::text,
            "Override a key, as in --set fluid.modes.0.viscosity=0.5. It may be repeated",
            {},
            {},
            true},
           surface_option()},
          [](const Arguments& arguments, Surroundings& surroundings) {
            return std::make_unique<CaseFlow>(arguments, surroundings);
          }};
}

}  // namespace viscolb::detail::study
