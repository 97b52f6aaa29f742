// The fields that a run has been asked for, and their averages over time.
#pragma once

#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/study/detail/arguments.hpp>
#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

struct NamedField {
  std::string name;
  FieldValues field;
  bool is_label = false;
};

class FieldOutput {
 public:
  /// Reads --fields and --average. The samples are taken at `from` + n × `every`, from n = 1. Throws InputError.
  FieldOutput(const Arguments& options, const Settings& settings, const Units& units, Index from, Index every);

  /// At most, beyond what the standard fields take.
  double host_bytes_per_cell() const;

  /// Those that field() knows at present.
  std::vector<std::string> names() const;
  /// Whether there are averages, and any of them has no sample yet.
  bool lacks_samples() const;

  /// The rest are for all ranks together, and cover this rank's cells.
  NamedField field(const Simulation& simulation, const std::string& name) const;
  std::vector<NamedField> frame(const Simulation& simulation) const;

  /// Adds the present state to the averages, unless they have it.
  void add_sample(const Simulation& simulation);

  /// An average that the checkpoint lacks, or has on another schedule, starts anew.
  void transfer(Archive& archive, Index cells);

 private:
  struct Average {
    const FieldKind* kind;
    /// Over the samples in which the cell was fluid, and their number.
    FieldValues sums = {};
    std::vector<double> counts = {};
    Index last_step = -1;

    bool has_samples() const { return last_step >= 0; }
    std::string name() const { return std::string("average_") + kind->name; }
    NamedField mean() const;
  };

  const Units& units_;
  std::size_t modes_;
  Index from_;
  Index every_;
  std::vector<const FieldKind*> written_;
  std::vector<Average> averages_;
};

}  // namespace viscolb::detail::study
