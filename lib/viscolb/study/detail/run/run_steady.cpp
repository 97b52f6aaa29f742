// How a run begins and ends its search for a steady state.
#include <fmt/format.h>

#include <viscolb/steady/detail/eligibility.hpp>
#include <viscolb/study/detail/output/screen_text.hpp>
#include <viscolb/study/detail/run/run.hpp>
#include <viscolb/study/detail/run/set_up.hpp>

namespace viscolb::detail::study {

void Run::add_note(const std::string& note) {
  if (std::count(summary_.notes.begin(), summary_.notes.end(), note) > 0) return;
  summary_.notes.push_back(note);
  print(note_text(note));
}

void Run::begin_search() {
  const Plan& plan = flow_.plan();
  const double shear_rate = wall_shear_rate(plan.scales.speed, plan.scales.length);
  if (const auto reason = need_for_march(simulation_.settings(), shear_rate)) return fall_back(*reason);
  if (in_own_frame(plan.settings))
    add_note("this is the particle's own frame: it is at rest, and its velocity is the opposite of the fluid's mean");
  if (options_.has("--series-every") || options_.has("--vtk-every"))
    add_note("the path to the steady state is not the flow's own, so only its ends are in the series and the fields");
  record_.history.clear();
  summary_.converged = has_settled_ = false;
  search_.emplace(flow_, simulation_, *steady_, schedule_.tolerance, schedule_.driving_rests_from);
}

void Run::end_search() {
  const SteadySearch::Outcome outcome = search_->outcome();
  search_.reset();
  steadiness_ = Steadiness(whole_steps(flow_.plan().settling_time));
  record_.conformation = {};
  if (outcome == SteadySearch::Outcome::converged) {
    add_to_history(measure());
    summary_.converged = has_settled_ = true;
    return;
  }
  // The march gets all the steps that it would have had alone.
  if (!options_.has("--steps")) schedule_.end += work();
  if (outcome == SteadySearch::Outcome::stalled) return fall_back("the acceleration has stalled");

  steady_->other_work += static_cast<double>(simulation_.step());
  simulation_ = set_up(flow_.plan(), options_, surroundings_.communicator, fields_.host_bytes_per_cell());
  if (seed_) start_from(*seed_);
  if (folder_) folder_->cut_back_to(0);
  checkpoint_step_ = -1;
  fall_back("the acceleration has diverged");
  observe();
}

void Run::fall_back(const std::string& reason) {
  steady_->summary = {false, steady_->summary.coarse_grids, steady_->summary.extra_memory_bytes};
  add_note(fmt::format("--steady falls back to marching, because {}", reason));
}

}  // namespace viscolb::detail::study
