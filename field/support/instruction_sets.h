// Chooses among the versions of a kernel that Highway compiled for several instruction sets.
//
// Highway can do that itself, but then needs its shared library. Debian's copy calibrates a timer
// whenever it is loaded, which takes longer than all the rest of a short command.

#ifndef POLYDISC_FIELD_SUPPORT_INSTRUCTION_SETS_H_
#define POLYDISC_FIELD_SUPPORT_INSTRUCTION_SETS_H_

#include <array>
#include <atomic>

namespace polydisc::internal {

// Each takes in those before it. The first is whatever the compiler's flags allow, as NEON on
// arm64.
enum InstructionSet { kBaseline, kSse4, kAvx2, kAvx512 };

inline InstructionSet BestInstructionSet() noexcept {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes"))
    return kBaseline;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") ||
      !__builtin_cpu_supports("fma"))
    return kSse4;
  if (!__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512dq") ||
      !__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512cd"))
    return kAvx2;
  return kAvx512;
#else
  return kBaseline;
#endif
}

// Only tests change it. No result depends on it.
inline std::atomic<InstructionSet> chosen_instruction_set = BestInstructionSet();

// For tests: calls run() once with each set that this processor has.
template <typename Run>
void OnEachInstructionSet(const Run& run) {
  for (int set = kBaseline; set <= BestInstructionSet(); ++set) {
    chosen_instruction_set = static_cast<InstructionSet>(set);
    run();
  }
}

// A version that was not compiled is null.
template <typename Kernel>
Kernel ChooseKernel(Kernel baseline, const std::array<Kernel, kAvx512>& others) {
  for (int set = chosen_instruction_set.load(std::memory_order_relaxed); set > kBaseline; --set) {
    if (others[set - 1] != nullptr) return others[set - 1];
  }
  return baseline;
}

}  // namespace polydisc::internal

// The version of a function in HWY_NAMESPACE to call. It needs <hwy/highway.h>.
#define POLYDISC_KERNEL(name)         \
  ::polydisc::internal::ChooseKernel( \
      &HWY_STATIC_DISPATCH(name),     \
      {HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name)})

#endif  // POLYDISC_FIELD_SUPPORT_INSTRUCTION_SETS_H_
