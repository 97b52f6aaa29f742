// The base of the archives that look at a flow's state, or change it in place, and write no file.
#pragma once

#include <functional>
#include <viscolb/simulation/detail/engine.hpp>

namespace viscolb::detail {

/// It passes over all that is no field of the cells.
class FlowArchive : public Archive {
 public:
  explicit FlowArchive(bool changes) : changes_(changes) {}

  bool is_loading() const override { return changes_; }
  Index format() const override { return std::numeric_limits<Index>::max(); }
  bool has(const std::string& /*name*/) const override { return true; }
  void numbers(const std::string& /*name*/, std::vector<double>& /*values*/) override {}
  void numbers(const std::string& name, std::vector<Index>& values) override;
  void host_field(const std::string& /*name*/, std::vector<double>& /*values*/) override {}
  void records(const std::string& name, const std::vector<Index>& /*keys*/, int /*width*/,
               std::vector<double>& values) override {
    numbers(name, values);
  }

 private:
  bool changes_;
};

/// Gets one field of this rank's cells, in the order of Box::offset(). It is NaN in solids.
using FieldVisitor = std::function<void(const std::string& name, std::vector<double>& values)>;

void read_fields(Engine& engine, const FieldVisitor& visit);
/// What the visitor leaves in the fluid cells goes back to the device.
void change_fields(Engine& engine, const FieldVisitor& visit);

inline bool is_stress(const std::string& name) { return name.rfind("stress/", 0) == 0; }

}  // namespace viscolb::detail
