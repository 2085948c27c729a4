#include "tools/cli/out_of_memory.h"

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <thread>

#include "field/internal/flint.h"

namespace polydisc::tools {
namespace {

[[noreturn]] void OutOfMemory() {
  // Threads tend to run out together, and only the first says so.
  static std::atomic<bool> said = false;
  while (said.exchange(true)) std::this_thread::sleep_for(std::chrono::seconds(1));
  std::fputs("polydisc: out of memory\n", stderr);
  std::_Exit(1);
}

void* Checked(void* block, size_t bytes) {
  if (block == nullptr && bytes > 0) OutOfMemory();
  return block;
}

// These are the C library's own, so blocks from before they were installed can still be freed.
void* Allocate(size_t bytes) { return Checked(std::malloc(bytes), bytes); }
void* AllocateZeros(size_t count, size_t each) { return Checked(std::calloc(count, each), count); }
void* Resize(void* block, size_t bytes) { return Checked(std::realloc(block, bytes), bytes); }

std::atomic<int64_t> huge_bits = 0;

void* ResizeInteger(void* block, size_t /*old_bytes*/, size_t bytes) {
  if (const auto bits = static_cast<int64_t>(8 * bytes); bits >= 1'000'000 && bits > huge_bits)
    huge_bits = bits;
  return Resize(block, bytes);
}

}  // namespace

int64_t BitsOfHugeInteger() { return huge_bits; }

void ExitWhenOutOfMemory() {
  std::set_new_handler(OutOfMemory);
  mp_set_memory_functions([](size_t bytes) { return ResizeInteger(nullptr, 0, bytes); },
                          ResizeInteger, [](void* block, size_t) { std::free(block); });
  __flint_set_memory_functions(Allocate, AllocateZeros, Resize, std::free);
}

}  // namespace polydisc::tools
