#include <fmt/ranges.h>

#include <algorithm>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/controls.hpp>

namespace viscolb::detail::study {
namespace {

std::string attachment_of_control(const std::string& name) { return "controls/" + name; }

void multiply(Signal& modulation, const Signal& factor) {
  modulation = [given = modulation, factor](double time) { return factor(time) * value_of(given, time); };
}

/// What a control of each name would multiply: all that drives the flow and may change with time.
std::map<std::string, std::function<void(const Signal&)>> controllable(Settings& settings) {
  std::map<std::string, std::function<void(const Signal&)>> drivings;
  const auto add = [&](const std::string& name, Signal& modulation) {
    drivings[name] = [&modulation](const Signal& factor) { multiply(modulation, factor); };
  };
  const auto add_boundary = [&](auto& boundary) {
    if (!boundary.unsteady_velocity) return add(boundary.name, boundary.modulation);
    drivings[boundary.name] = [&velocity = boundary.unsteady_velocity](const Signal& factor) {
      velocity = [given = velocity, factor](const Vec3& point, double time) {
        return factor(time) * given(point, time);
      };
    };
  };
  if (has_force_field(settings) || settings.body_force != Vec3{}) add("force", settings.force_modulation);
  if (settings.held_flow_rate) add("hold", settings.held_flow_rate->modulation);
  for (Wall& wall : settings.walls) {
    if (wall.velocity || wall.unsteady_velocity) add_boundary(wall);
  }
  for (Inlet& inlet : settings.openings.inlets) add_boundary(inlet);
  for (Outlet& outlet : settings.openings.outlets) {
    if (outlet.pressure != 0) add(outlet.name, outlet.modulation);
  }
  return drivings;
}

template <class Map>
std::string list_keys(const Map& map) {
  Words keys;
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys.empty() ? "none" : fmt::to_string(fmt::join(keys, ", "));
}

}  // namespace

Controls::Controls(const Section& section, Settings& settings) : attachments_(section.context().files.attachments()) {
  const auto drivings = controllable(settings);
  for (const std::string& name : section.keys()) {
    if (drivings.count(name) == 0)
      section.fail(
          name, "names no moving wall, inlet, outlet with a pressure, force density or held flow rate. This case has " +
                    list_keys(drivings));
    const History first{{-HUGE_VAL, section.number(name)}};
    const std::string& stored = attachments_.try_emplace(attachment_of_control(name), to_bytes(first)).first->second;
    const auto history = histories_[name] = std::make_shared<History>(from_bytes<Change>(stored));
    // The solver also asks for times that have passed, so a resumed run needs the whole history to get the same bits.
    drivings.at(name)([history](double time) {
      const auto has_begun = [&](const Change& change) { return change.step < time; };
      return std::prev(std::partition_point(history->begin(), history->end(), has_begun))->factor;
    });
  }
}

std::map<std::string, double> Controls::factors() const {
  std::map<std::string, double> all;
  for (const auto& [name, history] : histories_) all[name] = history->back().factor;
  return all;
}

void Controls::set(const std::string& name, double factor, Index step) {
  require(histories_.count(name) != 0, "the case has no control '{0:.80}': give it controls.{0:.80} = 1. It has {1}",
          name, list_keys(histories_));
  require(std::isfinite(factor), "the control {} must be a finite number, not {}", name, factor);
  History& history = *histories_.at(name);
  if (factor == history.back().factor) return;
  history.push_back({static_cast<double>(step), factor});
  attachments_[attachment_of_control(name)] += to_bytes(History{history.back()});
}

double Controls::last_change() const {
  double last = 0;
  for (const auto& entry : histories_) last = std::max(last, entry.second->back().step);
  return last;
}

}  // namespace viscolb::detail::study
