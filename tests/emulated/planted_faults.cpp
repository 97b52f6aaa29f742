// Adds up neighbouring numbers on the device, with the fault that its argument names, and prints their sum.
#include <fmt/format.h>

#include <numeric>
#include <viscolb/core/runtime.hpp>
#include <viscolb/grid/detail/field.hpp>

#include "memory.hpp"

namespace {

using namespace viscolb;
using namespace viscolb::detail;

struct AddNext {
  const double* from;
  double* to;

  KOKKOS_FUNCTION void operator()(Index i) const { to[i] = from[i] + from[i + 1]; }
};

double sum_with(const std::string& fault) {
  constexpr Index count = 100;
  std::vector<double> on_host(count + 1, 1);
  const Array<double> ones = to_device("ones", on_host);
  const Array<double> sums = uninitialized_array<double>("sums", count);
  AddNext kernel{fault == "host-pointer" ? on_host.data() : ones.data(), sums.data()};
  if (fault == "order") kernel.to = ones.data();
  if (fault == "index") return FieldRef<double>{ones.data(), count}(0, count);
  if (fault == "underrun") --kernel.to;
  for_each_item("add_next", fault == "overrun" ? count + 1 : count, kernel);

  if (fault != "missing-fence") wait_for_device();
  if (fault == "host-read") return sums.data()[0];
  emulated::read_device(on_host.data(), fault == "order" ? ones.data() : sums.data(), count * sizeof(double));
  return std::accumulate(on_host.begin(), on_host.begin() + count, 0.0);
}

}  // namespace

int main(int argc, char** argv) {
  const Runtime runtime;
  fmt::print("{}\n", sum_with(argc > 1 ? argv[1] : ""));
}
