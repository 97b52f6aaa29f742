#define CATCH_CONFIG_RUNNER
#include <viscolb/core/runtime.hpp>

#include "support/catch.hpp"

int main(int argc, char** argv) {
  const viscolb::Runtime runtime;
  return Catch::Session().run(argc, argv);
}
