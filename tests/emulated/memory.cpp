#include "memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <new>

namespace viscolb::emulated {
namespace {

/// Each double and float of these bytes is NaN, and each integer −1.
constexpr char poison = '\xff';

const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));

/// With one of the processor's protection keys, a single instruction opens or closes all of the memory. Without, it is
/// −1, and each array takes a system call.
int protection_key() {
  static const int key = pkey_alloc(0, PKEY_DISABLE_ACCESS);
  return key;
}

/// A guard page, whole pages that end with the array, and another guard page.
struct Block {
  std::string label;
  char* pages;
  char* first;
  char* end;

  void protect(int access) const {
    if (protection_key() < 0) {
      mprotect(pages, end - pages, access);
    } else {
      pkey_set(protection_key(), access == PROT_NONE ? PKEY_DISABLE_ACCESS : 0);
    }
  }
};

/// By the end of the second guard page.
std::map<const char*, Block> blocks;
const char* running_kernel = nullptr;

/// With its guard pages.
const Block* block_around(const void* address) {
  const auto found = blocks.upper_bound(static_cast<const char*>(address));
  return found != blocks.end() && found->second.pages - page <= address ? &found->second : nullptr;
}

void explain_fault(int signal, siginfo_t* info, void* /*context*/) {
  const Block* const block = block_around(info->si_addr);
  if (block != nullptr && running_kernel == nullptr) fault("the host has touched " + block->label);
  if (block != nullptr) fault(std::string(running_kernel) + " has overrun " + block->label);
  if (running_kernel != nullptr) fault(std::string(running_kernel) + " has touched memory that is not the device's");
  // The instruction is repeated, and then ends the process as usual.
  std::signal(signal, SIG_DFL);
}

void catch_faults() {
  struct sigaction action {};
  action.sa_sigaction = explain_fault;
  action.sa_flags = SA_SIGINFO;
  for (const int signal : {SIGSEGV, SIGBUS}) sigaction(signal, &action, nullptr);
}

void copy(void* to, const void* from, const void* device, std::size_t bytes) {
  if (is_device_memory(to) && is_device_memory(from)) fault("both ends of a copy are on the device");
  const Block* const block = block_around(device);
  if (block == nullptr) fault("neither end of a copy is on the device");
  if (device < block->first || static_cast<const char*>(device) + bytes > block->end)
    fault("a copy has overrun " + block->label);
  block->protect(PROT_READ | PROT_WRITE);
  std::memcpy(to, from, bytes);
  block->protect(PROT_NONE);
}

}  // namespace

void fault(const std::string& what) {
  constexpr int status = 70;
  std::fprintf(stderr, "emulated device: %s\n", what.c_str());
  _exit(status);
}

void* allocate(const std::string& label, std::size_t bytes) {
  // MPI and Catch2 set handlers of their own as they start.
  catch_faults();
  const std::size_t span = (bytes + page - 1) / page * page;
  void* const mapped = mmap(nullptr, span + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  char* const pages = static_cast<char*>(mapped) + page;
  const Block& block = blocks[pages + span + page] = {label, pages, pages + span - bytes, pages + span};
  if (protection_key() >= 0) pkey_mprotect(pages, span, PROT_READ | PROT_WRITE, protection_key());
  block.protect(PROT_READ | PROT_WRITE);
  std::memset(pages, poison, span);
  block.protect(PROT_NONE);
  return block.first;
}

void release(void* address) {
  const Block block = *block_around(address);
  block.protect(PROT_READ);
  if (std::any_of(block.pages, block.first, [](char byte) { return byte != poison; }))
    fault("a kernel has written before the start of " + block.label);
  block.protect(PROT_NONE);
  blocks.erase(block.end + page);
  munmap(block.pages - page, block.end - block.pages + 2 * page);
}

bool is_device_memory(const void* address) { return block_around(address) != nullptr; }

void set_running_kernel(const char* label) {
  if ((label == nullptr) != (running_kernel == nullptr)) {
    for (const auto& [end, block] : blocks) {
      block.protect(label == nullptr ? PROT_NONE : PROT_READ | PROT_WRITE);
      if (protection_key() >= 0) break;
    }
  }
  running_kernel = label;
}

void read_device(void* host, const void* device, std::size_t bytes) { copy(host, device, device, bytes); }

void write_device(void* device, const void* host, std::size_t bytes) { copy(device, host, device, bytes); }

}  // namespace viscolb::emulated
