#include "field/support/workers.h"

#include <gtest/gtest.h>
#include <sched.h>

#include <atomic>
#include <cstddef>
#include <new>

namespace polydisc::internal {
namespace {

TEST(Workers, PassOnWhatABodyThrowsAndGoOnWorking) {
  Workers workers(3);
  EXPECT_THROW(workers.ForEach(100, [](size_t) { throw std::bad_alloc(); }), std::bad_alloc);
  std::atomic<size_t> sum = 0;
  workers.ForEach(10, [&](size_t i) { workers.ForEach(10, [&](size_t j) { sum += 10 * i + j; }); });
  EXPECT_EQ(sum, 4950U);
}

TEST(Workers, TakeResultsInOrderOnTheCallersThreadUntilToldToStop) {
  const std::thread::id caller = std::this_thread::get_id();
  size_t taken = 0;
  Workers(3).InOrder(
      5000, [](size_t i) { return i * i; },
      [&](size_t i, size_t square) {
        EXPECT_TRUE(i == taken && square == i * i && std::this_thread::get_id() == caller);
        return ++taken < 4000;
      });
  EXPECT_EQ(taken, 4000U);
}

#ifdef __linux__
TEST(Workers, AreAsManyAsTheCoresThatTheProcessMayUse) {
  cpu_set_t one = {};
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof(one), &one), 0);
  EXPECT_EQ(Workers(0).size(), 1U);
}
#endif

}  // namespace
}  // namespace polydisc::internal
