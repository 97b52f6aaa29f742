#include <cmath>
#include <viscolb/steady/detail/coarse_grid.hpp>
#include <viscolb/study/detail/run/options.hpp>
#include <viscolb/study/detail/run/steady_search.hpp>

namespace viscolb::detail::study {
namespace {

/// The time against which growth is measured, in steps. It is 0 for a flow that is linear, and so cannot be unstable.
double time_of_growth(const Plan& plan) {
  const Fluid& material = plan.settings.fluid;
  const double relaxation = longest_relaxation_time(material);
  // Below this, viscosity damps whatever inertia could feed.
  constexpr double least_reynolds = 1;
  const Scales& scales = plan.scales;
  const double thinnest = solvent_viscosity_at(material, wall_shear_rate(scales.speed, scales.length));
  const bool has_inertia = material.inertia && scales.speed * scales.length >= least_reynolds * thinnest;
  return std::max(relaxation, has_inertia ? scales.length / scales.speed : 0);
}

/// A change of this is a change relative to the result itself, if that lies between a tenth of its scale and its scale.
double relative_measure(double over_scale) {
  constexpr double smallest = 0.1;
  const double size = std::abs(over_scale);
  const double below = std::min(size, smallest) / smallest;
  return std::copysign(below + std::log(std::clamp(size, smallest, 1.0) / smallest) + std::max(size - 1, 0.0),
                       over_scale);
}

}  // namespace

SteadySearch::SteadySearch(const Flow& flow, Simulation& simulation, SteadyRecord& record, double tolerance,
                           double driving_rests_from)
    : flow_(flow),
      simulation_(simulation),
      record_(record),
      tolerance_(tolerance),
      driving_rests_from_(driving_rests_from) {
  const Index before = simulation.step();
  engine_of(simulation).skip_to(std::llround(std::ceil(driving_rests_from)));
  record.other_work -= static_cast<double>(simulation.step() - before);
  if (!record.has_left_coarse_grids) {
    record.coarse_results.clear();
    record.summary.coarse_grids = 0;
    std::optional<Settings> grid = simulation.settings();
    // A seed has brought its own.
    const std::vector<ParticleState> particles = simulation.particles();
    for (std::size_t i = 0; i < particles.size(); ++i) {
      grid->particles[i].position = particles[i].position;
      grid->particles[i].orientation = particles[i].orientation;
    }
    const std::size_t most = record.is_seeded ? 1 : 2;
    while (grids_.size() < most && (grid = coarser(*grid))) grids_.push_back(*grid);
  }
  begin_next_grid();
}

Engine& SteadySearch::engine_at_work() const { return engine_of(coarse_ ? *coarse_ : simulation_); }

double SteadySearch::ratio() const {
  return cell_ratio(simulation_.settings().domain, engine_at_work().partition().domain());
}

// It starts from the grid at work, which must be steady, if there is one.
void SteadySearch::begin_next_grid() {
  const std::unique_ptr<Simulation> coarser_one = std::move(coarse_);
  for (; !coarse_ && !grids_.empty(); grids_.pop_back()) {
    try {
      coarse_ = std::make_unique<Simulation>(grids_.back(), simulation_.communicator());
    } catch (const InputError&) {
      // The grid cannot show this geometry, or has too few cells for the ranks.
      continue;
    }
    engine_of(*coarse_).skip_to(std::llround(std::ceil(driving_rests_from_ / ratio())));
    if (coarser_one || record_.is_seeded)
      resample(engine_of(coarser_one ? *coarser_one : simulation_), engine_of(*coarse_));
  }
  record_.has_left_coarse_grids = !coarse_;
  accelerate();
}

void SteadySearch::accelerate() {
  // A coarse grid's own error is far larger than this.
  constexpr double coarse_tolerance = 1e-2;
  // What is left of the error is only estimated.
  constexpr double margin = 4;
  Accelerator::Aim aim{flow_.plan().settling_time / ratio(), coarse_ ? coarse_tolerance : tolerance_ / margin};
  if (!coarse_) {
    aim.results = [this] {
      std::vector<double> values;
      for (const Measurement& each : flow_.measure(simulation_, {})) {
        if (each.scale == 0) continue;
        values.push_back(relative_measure(each.value / std::abs(each.scale)));
      }
      return values;
    };
  }
  accelerator_ = std::make_unique<Accelerator>(engine_at_work(), (coarse_ ? *coarse_ : simulation_).settings(), aim);
}

void SteadySearch::advance(Index steps) {
  if (!accelerator_ && !probe_) return probe();
  Engine& engine = engine_at_work();
  const double cost = std::pow(ratio(), -simulation_.settings().domain.dimensions);
  const Index before = engine.steps();
  Rounds& rounds = probe_ ? static_cast<Rounds&>(*probe_) : *accelerator_;
  bool has_diverged = false;
  try {
    rounds.advance(whole_steps(static_cast<double>(steps) / cost));
  } catch (const DivergenceError&) {
    has_diverged = true;
  }
  if (coarse_) record_.other_work += cost * static_cast<double>(engine.steps() - before);
  if (has_diverged) return recover();
  if (!rounds.has_ended()) return;
  if (probe_) return end_probe(Stability(probe_->verdict()));
  end_acceleration();
}

void SteadySearch::note_memory(Index beside_coarse_grid) {
  const Index bytes = beside_coarse_grid + (coarse_ ? coarse_->memory_bytes() : 0);
  Index& most = record_.summary.extra_memory_bytes;
  most = std::max(most, count_over_ranks(simulation_.communicator(), bytes));
}

void SteadySearch::end_acceleration() {
  note_memory(accelerator_->bytes());
  const bool has_converged = accelerator_->has_converged();
  accelerator_.reset();
  if (!coarse_ && !has_converged) {
    outcome_ = Outcome::stalled;
  } else if (!coarse_) {
    probe();
  } else if (!has_converged) {
    coarse_.reset();
    begin_next_grid();
  } else {
    keep_coarse_results();
    return grids_.empty() ? probe() : begin_next_grid();
  }
}

// The flow knows how to measure its own grid alone. That grid starts from the last of these states.
void SteadySearch::keep_coarse_results() {
  ++record_.summary.coarse_grids;
  resample(engine_of(*coarse_), engine_of(simulation_));
  constexpr double negligible_distortion = 2e-3;
  if (distortion(simulation_.settings().domain, coarse_->settings().domain) > negligible_distortion) return;
  const Sample sample{simulation_.step(), flow_.measure(simulation_, {})};
  for (const Result& result : flow_.report(simulation_, {sample}).results) {
    const auto* const value = std::get_if<double>(&result.value);
    if (value != nullptr && std::isfinite(*value) && result.name != "time")
      record_.coarse_results[ratio()][result.name] = *value;
  }
}

void SteadySearch::probe() {
  const double time = time_of_growth(flow_.plan()) / ratio();
  if (time == 0) record_.summary.is_stable = true;
  if (record_.summary.is_stable && coarse_) return begin_next_grid();
  if (record_.summary.is_stable) {
    outcome_ = Outcome::converged;
    return;
  }
  if (!coarse_) {
    undisturbed_ = std::make_unique<StateHistory>(engine_of(simulation_), 0);
    undisturbed_->restore();
    note_memory(undisturbed_->bytes());
    // At the Courant limit a forward step feeds short waves, which would pass for an instability of the flow.
    engine_of(simulation_).set_interval_share(0.5);
  }
  probe_ = std::make_unique<StabilityProbe>(engine_at_work(), (coarse_ ? *coarse_ : simulation_).settings(), time);
}

void SteadySearch::end_probe(const Stability& stability) {
  const double growth_rate = stability.growth_rate / time_of_growth(flow_.plan());
  // A coarse grid damps more than the run's own. So it is believed only if the decay is about as fast as expected.
  const double least_decay = 0.25 / std::max(flow_.plan().settling_time, time_of_growth(flow_.plan()));
  if (!coarse_ || (stability.is_stable && -growth_rate >= least_decay)) {
    record_.summary.is_stable = stability.is_stable;
    record_.summary.growth_rate = growth_rate;
  }
  if (coarse_) {
    probe_.reset();
    return begin_next_grid();
  }
  suspend();
  outcome_ = Outcome::converged;
}

void SteadySearch::suspend() {
  if (!undisturbed_) return;
  probe_.reset();
  engine_of(simulation_).set_interval_share(1);
  undisturbed_->restore();
  undisturbed_.reset();
  // The forces on the walls are those of the last step.
  simulation_.advance(2 * Index{std::max(simulation_.stress_interval(), 1)});
}

void SteadySearch::recover() {
  if (probe_) return end_probe({false, HUGE_VAL});
  accelerator_.reset();
  if (!coarse_) {
    outcome_ = Outcome::diverged;
    return;
  }
  coarse_.reset();
  begin_next_grid();
}

}  // namespace viscolb::detail::study
