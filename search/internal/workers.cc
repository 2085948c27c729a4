#include "search/internal/workers.h"

#include <algorithm>
#include <system_error>

#include "field/internal/flint.h"

namespace polydisc::internal {
namespace {

// Loops often follow each other within microseconds, which is less than waking a thread takes.
template <typename Condition>
void SpinBriefly(const Condition& done) {
  for (int i = 0; i < 400 && !done(); ++i) std::this_thread::yield();
}

}  // namespace

Workers::Workers(int threads)
    : size_(threads > 0 ? threads : std::max(1U, std::thread::hardware_concurrency())) {}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    ++round_;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::Drain() {
  for (size_t i = next_++; i < count_; i = next_++) (*body_)(i);
}

void Workers::Serve() {
  for (uint64_t seen = 0;;) {
    SpinBriefly([&] { return round_ != seen; });
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return round_ != seen; });
    if (closing_) break;
    seen = round_;
    if (body_ == nullptr) continue;
    ++busy_;
    lock.unlock();
    Drain();
    lock.lock();
    if (--busy_ == 0) changed_.notify_all();
  }
  flint_cleanup();
}

void Workers::ForEach(size_t count, const std::function<void(size_t)>& body) {
  if (count <= 1 || sharing_ || size_ == 1) {
    for (size_t i = 0; i < count; ++i) body(i);
    return;
  }
  try {
    while (threads_.size() + 1 < std::min(size_, count)) threads_.emplace_back([this] { Serve(); });
  } catch (const std::system_error&) {
    size_ = threads_.size() + 1;  // The system allows no more, so these do the work.
  }
  std::unique_lock lock(mutex_);
  sharing_ = true;
  body_ = &body;
  count_ = count;
  next_ = 0;
  ++round_;
  lock.unlock();
  changed_.notify_all();
  Drain();
  SpinBriefly([this] { return busy_ == 0; });
  lock.lock();
  changed_.wait(lock, [this] { return busy_ == 0; });
  body_ = nullptr;
  sharing_ = false;
}

}  // namespace polydisc::internal
