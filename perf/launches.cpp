// Counts through the hooks that Kokkos has for profilers.
#include "launches.hpp"

#include <fmt/format.h>

#include <Kokkos_Core.hpp>
#include <map>

namespace viscolb::perf {
namespace {

// The hooks are plain functions.
std::map<std::string, Index> launches_by_label;
Index copies = 0;
Index reductions = 0;

void note_launch(const char* label, std::uint32_t /*device*/, std::uint64_t* /*handle*/) { ++launches_by_label[label]; }

void note_reduction(const char* label, std::uint32_t device, std::uint64_t* handle) {
  note_launch(label, device, handle);
  ++reductions;
}

void note_copy(Kokkos_Profiling_SpaceHandle /*to*/, const char* /*its_label*/, const void* /*its_data*/,
               Kokkos_Profiling_SpaceHandle /*from*/, const char* /*label*/, const void* /*data*/,
               std::uint64_t /*bytes*/) {
  ++copies;
}

void set_hooks(bool on) {
  namespace tools = Kokkos::Tools::Experimental;
  tools::set_begin_parallel_for_callback(on ? note_launch : nullptr);
  tools::set_begin_parallel_reduce_callback(on ? note_reduction : nullptr);
  tools::set_begin_parallel_scan_callback(on ? note_launch : nullptr);
  tools::set_begin_deep_copy_callback(on ? note_copy : nullptr);
}

}  // namespace

void print_launches(const std::string& row, Simulation& simulation) {
  // A whole number of stress intervals, of health checks and of updates of the walls' mass correction.
  constexpr Index steps = 1920;
  launches_by_label.clear();
  copies = reductions = 0;
  set_hooks(true);
  simulation.advance(steps);
  set_hooks(false);

  const auto print_line = [](const std::string& what, Index count) {
    fmt::print("  {:<52}{:>9.3f}\n", what, static_cast<double>(count) / steps);
  };
  fmt::print("{}, in a step\n", row);
  Index total = 0;
  for (const auto& [label, count] : launches_by_label) {
    print_line(label, count);
    total += count;
  }
  print_line("all launches", total);
  print_line("copies to or from the host", copies);
  print_line("waits for the device: those, and reductions", copies + reductions);
}

}  // namespace viscolb::perf
