#ifndef POLYDISC_FIELD_SUPPORT_WORKERS_H_
#define POLYDISC_FIELD_SUPPORT_WORKERS_H_

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

namespace polydisc::internal {

// A few threads that share loops. They start with the first loop that can use them.
class Workers {
 public:
  // 0 is one thread for each core that the process may use. The caller's thread is one of them.
  explicit Workers(int threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  size_t size() const { return size_; }

  // Calls body(0), ..., body(count - 1) in any order, and returns when all are done. A loop inside
  // a shared one stays on its own thread. What a body throws, such as std::bad_alloc, is thrown
  // here.
  void ForEach(size_t count, const std::function<void(size_t)>& body);

  // The same for steps that are too short to share one by one: calls body(begin, end) on ranges.
  void ForRanges(size_t count, const std::function<void(size_t, size_t)>& body) {
    constexpr size_t kRange = 512;
    ForEach((count + kRange - 1) / kRange,
            [&](size_t i) { body(i * kRange, std::min(count, (i + 1) * kRange)); });
  }

  // Calls make(i) for each i on any thread, and then take(i, result) in order on the caller's, for
  // as long as that returns true. The other threads go on making while it takes.
  template <typename Make, typename Take>
  void InOrder(size_t count, const Make& make, const Take& take) {
    std::vector<std::optional<decltype(make(0))>> results(count);
    std::vector<std::atomic<bool>> ready(count);
    std::atomic<bool> stopped = false;
    size_t next = 0;
    const auto take_ready = [&] {
      for (; next < count && ready[next] && !stopped; ++next)
        stopped = !take(next, *std::exchange(results[next], std::nullopt));
    };
    const std::thread::id caller = std::this_thread::get_id();
    ForEach(count, [&](size_t i) {
      if (stopped) return;
      results[i] = make(i);
      ready[i] = true;
      if (std::this_thread::get_id() == caller) take_ready();
    });
    take_ready();
  }

 private:
  void Serve();
  void Drain();

  size_t size_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(size_t)>* body_ = nullptr;
  size_t count_ = 0;
  std::atomic<size_t> next_ = 0;
  std::atomic<uint64_t> round_ = 0;
  std::atomic<size_t> busy_ = 0;
  std::atomic<bool> sharing_ = false;
  std::exception_ptr failure_;
  bool closing_ = false;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_WORKERS_H_
