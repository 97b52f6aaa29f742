// Runs a case whose one wall is a given shape, and slides, so that equal series mean equal geometry.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace viscolb::test {

template <class T>
std::string raw(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

class Bench {
 public:
  explicit Bench(std::string size) : size_(std::move(size)) {}

  Outcome run(const std::string& shape) const {
    workspace.write(
        "c.toml",
        fmt::format("domain = {{ size = {}, periodic = 'x' }}\nfluid.solvent_viscosity = 0.2\n"
                    "[[walls]]\nname = 'it'\nshape = {{ {} }}\nvelocity = {}\n",
                    size_, shape, std::count(size_.begin(), size_.end(), ',') == 1 ? "[0.01, 0]" : "[0.01, 0, 0]"));
    return workspace.run("viscolb run c.toml --steps 20 --output out --overwrite --checkpoint-every never");
  }

  Outcome run_file(const std::string& name, const std::string& bytes, const std::string& keys) const {
    workspace.write("é f/" + name, bytes);
    return run(fmt::format("file = 'é f/{}', {}", name, keys));
  }

  std::string series(const Outcome& outcome) const {
    INFO(outcome.text);
    REQUIRE(outcome.status == 0);
    return workspace.text("out/series.csv");
  }

  const Workspace workspace;

 private:
  std::string size_;
};

}  // namespace viscolb::test
