#include <cmath>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/steady/detail/flow_archive.hpp>

namespace viscolb::detail {
namespace {

class HostFields final : public FlowArchive {
 public:
  HostFields(const Engine& engine, bool changes, const FieldVisitor& visit)
      : FlowArchive(changes), layout_(engine.layout()), owners_(to_host(engine.owners())), visit_(visit) {}

  void field(const std::string& name, double* values) override { bring_to_host(name, values); }
  void field(const std::string& name, float* values) override { bring_to_host(name, values); }

 private:
  template <class Real>
  void bring_to_host(const std::string& name, Real* on_device) {
    const Box& owned = layout_.owned;
    const Index first = layout_.index(owned.lower);
    std::vector<Real> stored = to_host(on_device + first, layout_.index(owned.upper - Cell{1, 1, 1}) + 1 - first);
    std::vector<double> values(owned.size(), NAN);
    const auto for_each_fluid_cell = [&](const auto& visit) {
      Index offset = 0;
      for_each_cell(owned, [&](const Cell& cell) {
        if (const Index index = layout_.index(cell); owners_[index] == fluid)
          visit(values[offset], stored[index - first]);
        ++offset;
      });
    };
    for_each_fluid_cell([](double& value, Real in_field) { value = in_field; });
    visit_(name, values);
    if (!is_loading()) return;
    for_each_fluid_cell([](double value, Real& in_field) { in_field = static_cast<Real>(value); });
    copy_to_device(on_device + first, stored.data(), stored.size() * sizeof(Real));
  }

  const Layout& layout_;
  std::vector<Owner> owners_;
  const FieldVisitor& visit_;
};

}  // namespace

void FlowArchive::numbers(const std::string& name, std::vector<Index>& values) {
  std::vector<double> reals(values.begin(), values.end());
  numbers(name, reals);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::llround(reals[i]);
}

void read_fields(Engine& engine, const FieldVisitor& visit) {
  HostFields archive(engine, false, visit);
  engine.transfer_flow(archive);
}

void change_fields(Engine& engine, const FieldVisitor& visit) {
  HostFields archive(engine, true, visit);
  engine.transfer_flow(archive);
}

}  // namespace viscolb::detail
