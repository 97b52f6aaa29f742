#include "cli/program.hpp"

#include <csignal>
#include <cstdio>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/world.hpp>
#include <viscolb/core/errors.hpp>

namespace viscolb::drivers {
namespace {

bool is_out_of_memory(const std::exception& error) { return dynamic_cast<const std::bad_alloc*>(&error) != nullptr; }

int status_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr || is_out_of_memory(error)) return 2;
  if (dynamic_cast<const DivergenceError*>(&error) != nullptr) return 3;
  return dynamic_cast<const FileError*>(&error) != nullptr ? 4 : 1;
}

int report(const std::string& program, const std::exception& error) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s: error: %s\n", program.c_str(),
               is_out_of_memory(error) ? "the input needs more memory than this process may have" : error.what());
  return status_of(error);
}

int run_on(const Communicator& communicator, const std::string& program,
           const std::function<int(const Communicator&)>& body) {
  const bool is_heard = communicator.rank() == 0;
  try {
    int status = 0;
    detail::together(communicator, [&] {
      if (!is_heard && std::freopen("/dev/null", "w", stdout) == nullptr) throw FileError("could not open /dev/null");
      status = body(communicator);
    });
    return status;
  } catch (const std::exception& error) {
    if (communicator.size() == 1 || !communicator.ranks()->is_out_of_step)
      return is_heard ? report(program, error) : status_of(error);
    // The others know nothing of it, and would wait for this rank.
    const int status = report(program, error);
    communicator.ranks()->abort(status);
    return status;
  }
}

}  // namespace

int run_program(const std::string& program, const std::function<int(const Communicator&)>& body) {
  // A file-size limit should fail the write, as a full disk does, and not kill the program in the middle of it.
  std::signal(SIGXFSZ, SIG_IGN);
  // Nor should a log whose reader has gone.
  std::signal(SIGPIPE, SIG_IGN);
  try {
    const detail::World world;
    const int status = run_on(world.communicator(), program, body);
    std::fflush(stdout);
    return status;
  } catch (const std::exception& error) {
    return report(program, error);
  }
}

}  // namespace viscolb::drivers
