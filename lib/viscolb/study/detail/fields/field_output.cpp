#include <fmt/ranges.h>

#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/fields/field_output.hpp>

namespace viscolb::detail::study {
namespace {

using Role = FieldKind::Role;

bool is_in_every_frame(const FieldKind& kind) { return kind.role == Role::standard || kind.role == Role::label; }

NamedField computed(const FieldKind& kind, FieldSource& source) {
  return {kind.name, kind.compute(source), kind.role == Role::label};
}

}  // namespace

NamedField FieldOutput::Average::mean() const {
  NamedField result{name(), sums};
  std::vector<double>& values = result.field.values;
  for (std::size_t i = 0; i < values.size(); ++i) values[i] /= std::max(counts[i / sums.components], 1.0);
  return result;
}

FieldOutput::FieldOutput(const Arguments& options, const Settings& settings, const Units& units, Index from,
                         Index every)
    : units_(units), modes_(settings.fluid.modes.size()), from_(from), every_(every) {
  for (const FieldKind& kind : field_kinds()) {
    const auto is_listed_in = [&](const char* option) {
      const std::vector<std::string> words = options.words(option);
      const bool is_listed = std::count(words.begin(), words.end(), kind.name) > 0;
      require(!is_listed || !kind.needs_polymer || modes_ > 0,
              "the field {} needs a polymer, and the fluid is Newtonian", kind.name);
      return is_listed;
    };
    const bool varies = kind.role == Role::of_thinning && settings.fluid.thinning;
    if (is_listed_in("--fields") || is_in_every_frame(kind) || varies) written_.push_back(&kind);
    if (is_listed_in("--average")) averages_.push_back({&kind});
  }
  std::stable_partition(written_.begin(), written_.end(),
                        [](const FieldKind* kind) { return is_in_every_frame(*kind); });
}

double FieldOutput::host_bytes_per_cell() const {
  const auto widest = static_cast<double>(std::max<std::size_t>(Tensor3::size, modes_));
  const auto extra =
      std::count_if(written_.begin(), written_.end(), [](const FieldKind* kind) { return !is_in_every_frame(*kind); });
  // An average has its sums and counts, and a copy while it is written.
  return sizeof(double) *
         (static_cast<double>(extra) * widest + static_cast<double>(averages_.size()) * (2 * widest + 1));
}

std::vector<std::string> FieldOutput::names() const {
  std::vector<std::string> all;
  for (const FieldKind& kind : field_kinds()) {
    if (!kind.needs_polymer || modes_ > 0) all.emplace_back(kind.name);
  }
  for (const Average& average : averages_) {
    if (average.has_samples()) all.push_back(average.name());
  }
  return all;
}

bool FieldOutput::lacks_samples() const {
  return std::any_of(averages_.begin(), averages_.end(), [](const Average& average) { return !average.has_samples(); });
}

NamedField FieldOutput::field(const Simulation& simulation, const std::string& name) const {
  for (const Average& average : averages_) {
    if (average.name() != name) continue;
    require(average.has_samples(), "{} has no sample yet: the first is at step {}", name, from_ + every_);
    return average.mean();
  }
  const std::vector<std::string> known = names();
  require(std::count(known.begin(), known.end(), name) > 0, "this run has no field '{:.80}': it has {}", name,
          fmt::to_string(fmt::join(known, ", ")));
  FieldSource source(simulation, units_);
  return computed(*find_named(field_kinds(), name), source);
}

std::vector<NamedField> FieldOutput::frame(const Simulation& simulation) const {
  FieldSource source(simulation, units_);
  std::vector<NamedField> fields;
  fields.reserve(written_.size() + averages_.size());
  for (const FieldKind* kind : written_) fields.push_back(computed(*kind, source));
  for (const Average& average : averages_) {
    if (average.has_samples()) fields.push_back(average.mean());
  }
  return fields;
}

void FieldOutput::add_sample(const Simulation& simulation) {
  std::optional<FieldSource> source;
  for (Average& average : averages_) {
    if (average.last_step == simulation.step()) continue;
    if (!source) source.emplace(simulation, units_);
    const FieldValues sample = average.kind->compute(*source);
    const int width = average.sums.components = sample.components;
    average.sums.values.resize(sample.values.size());
    average.counts.resize(source->box().size());
    Index i = 0;
    for_each_cell(source->box(), [&](const Cell& cell) {
      if ((*source)[cell].owner == fluid || average.kind->role == Role::indicator) {
        ++average.counts[i];
        for (Index place = i * width; place < (i + 1) * width; ++place)
          average.sums.values[place] += sample.values[place];
      }
      ++i;
    });
    average.last_step = simulation.step();
  }
}

void FieldOutput::transfer(Archive& archive, Index cells) {
  for (Average& average : averages_) {
    const std::string prefix = std::string("averages/") + average.kind->name;
    if (archive.is_loading() ? !archive.has(prefix) : !average.has_samples()) continue;
    Index from = from_;
    Index every = every_;
    Index last_step = average.last_step;
    int& width = average.sums.components;
    archive.scalars(prefix, from, every, last_step, width);
    if (from != from_ || every != every_) continue;
    average.last_step = last_step;
    average.counts.resize(cells);
    average.sums.values.resize(width * cells);
    archive.host_field(prefix + "/count", average.counts);
    std::vector<double> component(cells);
    for (int c = 0; c < width; ++c) {
      for (Index i = 0; i < cells; ++i) component[i] = average.sums.values[i * width + c];
      archive.host_field(prefix + "/" + std::to_string(c), component);
      for (Index i = 0; i < cells; ++i) average.sums.values[i * width + c] = component[i];
    }
  }
}

}  // namespace viscolb::detail::study
