#include <viscolb/grid/detail/cell_set.hpp>
#include <viscolb/steady/detail/state_history.hpp>

namespace viscolb::detail {
namespace {

/// What is done to each value.
struct Combine {
  static constexpr int no_slot = -1;

  /// Without one, the last state is put back.
  int slot;
  int depth;
  StateHistory::Weights weights;

  bool is_first = false;

  template <class Real>
  VISCOLB_INLINE void operator()(Real& value, Real& last, float* differences) const {
    if (is_first) {
      last = value;
      for (int i = 0; i < depth; ++i) differences[i] = 0;
    }
    if (slot != no_slot) {
      differences[slot] = static_cast<float>(value - last);
      last = value;
    }
    double sum = 0;
    for (int i = 0; i < depth; ++i) sum += weights[i] * differences[i];
    value = static_cast<Real>(last - sum);
  }
};

template <class Real>
struct CombineField {
  WorkItems items;
  const Owner* owners;
  Combine combine;
  Real* values;
  Real* last;
  float* differences;

  KOKKOS_FUNCTION void operator()(Index item) const {
    items.for_each_cell(item, [&](Index cell) {
      if (owners[cell] == fluid) combine(values[cell], last[cell], differences + cell * combine.depth);
    });
  }
};

class CountValues final : public FlowArchive {
 public:
  explicit CountValues(Index of_field) : FlowArchive(false), of_field_(static_cast<double>(of_field)) {}

  using FlowArchive::numbers;
  void numbers(const std::string& /*name*/, std::vector<double>& list) override {
    add(static_cast<double>(list.size()), sizeof(double));
  }
  void field(const std::string& /*name*/, double* /*values*/) override { add(of_field_, sizeof(double)); }
  void field(const std::string& /*name*/, float* /*values*/) override { add(of_field_, sizeof(float)); }

  double values = 0;
  double bytes = 0;

 private:
  void add(double count, double bytes_of_each) {
    values += count;
    bytes += count * bytes_of_each;
  }

  double of_field_;
};

}  // namespace

struct StateHistory::OfField {
  /// In the field's own precision.
  Array<char> last;
  /// Those of a cell lie together.
  Array<float> differences;
};

class StateHistory::Combination final : public FlowArchive {
 public:
  Combination(StateHistory& history, const Combine& combine) : FlowArchive(true), history_(history), combine_(combine) {
    combine_.is_first = history.fields_.empty();
  }

  void field(const std::string& /*name*/, double* values) override { combine_field(values); }
  void field(const std::string& /*name*/, float* values) override { combine_field(values); }

  using FlowArchive::numbers;
  void numbers(const std::string& /*name*/, std::vector<double>& values) override {
    const auto depth = static_cast<std::size_t>(combine_.depth);
    if (combine_.is_first) history_.lists_.push_back({values, std::vector<float>(values.size() * depth)});
    OfList& kept = history_.lists_.at(next_list_++);
    for (std::size_t i = 0; i < values.size(); ++i) combine_(values[i], kept.last[i], &kept.differences[i * depth]);
  }

 private:
  template <class Real>
  void combine_field(Real* values) {
    const Engine& engine = history_.engine_;
    const char* const label = "viscolb::steady::history";
    const Index size = engine.layout().size;
    if (combine_.is_first) {
      history_.fields_.push_back({uninitialized_array<char>(label, size * Index{sizeof(Real)}),
                                  uninitialized_array<float>(label, size * combine_.depth)});
    }
    const OfField& kept = history_.fields_.at(next_field_++);
    const CellSet& cells = engine.open_cells();
    for_each_item(label, cells.work_items(), cells.cells,
                  CombineField<Real>{WorkItems(cells), engine.owners().data(), combine_, values,
                                     reinterpret_cast<Real*>(kept.last.data()), kept.differences.data()});
  }

  StateHistory& history_;
  Combine combine_;
  std::size_t next_field_ = 0;
  std::size_t next_list_ = 0;
};

StateHistory::StateHistory(Engine& engine, double bytes) : engine_(engine) {
  CountValues count(engine.layout().size);
  engine.transfer_flow(count);
  const double slots = (bytes - count.bytes) / (count.values * sizeof(float));
  const double fewest = -max_over_ranks(engine.partition().communicator(), -slots);
  depth_ = static_cast<int>(std::clamp<double>(fewest, 1, max_history_depth));
}

StateHistory::~StateHistory() = default;

Index StateHistory::bytes() const {
  Index sum = 0;
  for (const OfField& field : fields_) sum += bytes_of(field.last) + bytes_of(field.differences);
  for (const OfList& list : lists_)
    sum += static_cast<Index>(list.last.size() * sizeof(double) + list.differences.size() * sizeof(float));
  return sum;
}

void StateHistory::push(int slot, const Weights& weights) {
  Combination archive(*this, {slot, depth_, weights});
  engine_.transfer_flow(archive);
}

void StateHistory::restore() { push(Combine::no_slot, {}); }

}  // namespace viscolb::detail
