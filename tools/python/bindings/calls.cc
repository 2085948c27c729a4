#include "tools/python/bindings/calls.h"

#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <future>
#include <memory>
#include <mutex>
#include <thread>

#include "absl/status/status.h"
#include "field/support/unicode.h"

namespace polydisc::python {

void Check(const absl::Status& status) {
  if (status.ok()) return;
  const py::str message(internal::Printable(status.message()));
  PyErr_SetObject(absl::IsInvalidArgument(status) ? PyExc_ValueError : PyExc_OSError,
                  message.ptr());
  throw py::error_already_set();
}

Unlocked::~Unlocked() {
  try {
    PyEval_RestoreThread(state_);
  } catch (...) {
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

namespace {

// A thread that runs one call after another, and lasts as long as the process. A new thread for
// each call would waste memory: FLINT gives each thread a block of big integers, and keeps the
// whole block for as long as one of them is in use.
class Runner {
 public:
  // An idle one, or a new one. Requires the interpreter's lock.
  static Runner& Take() {
    // Never destroyed, since the threads may outlive the process's destructors.
    static auto& runners = *new std::vector<Runner*>();
    // A process that is forked has none of its parent's threads.
    std::erase_if(runners, [](const Runner* runner) { return runner->process_ != getpid(); });
    for (Runner* runner : runners) {
      if (!runner->busy_.exchange(true)) return *runner;
    }
    auto runner = std::make_unique<Runner>();
    std::thread([own = runner.get()] { own->Serve(); }).detach();
    return *runners.emplace_back(runner.release());
  }

  std::future<void> Start(std::function<void()> work) {
    // It is idle again before the caller hears, so that the caller's next call finds it so.
    std::packaged_task<void()> task([this, work = std::move(work)]() mutable {
      const std::unique_ptr<Runner, void (*)(Runner*)> idle(
          this, [](Runner* own) { own->busy_ = false; });
      std::exchange(work, nullptr)();
    });
    std::future<void> done = task.get_future();
    const std::lock_guard lock(mutex_);
    task_ = std::move(task);
    has_task_.notify_one();
    return done;
  }

 private:
  void Serve() {
    while (true) {
      std::unique_lock lock(mutex_);
      has_task_.wait(lock, [this] { return task_.valid(); });
      std::packaged_task<void()> task = std::exchange(task_, {});
      lock.unlock();
      task();
    }
  }

  pid_t process_ = getpid();
  std::atomic<bool> busy_ = true;
  std::mutex mutex_;
  std::condition_variable has_task_;
  std::packaged_task<void()> task_;
};

}  // namespace

void RunInterruptibly(std::function<void(Call&)> work) {
  const auto call = std::make_shared<Call>();
  std::future<void> done = Runner::Take().Start([call, work = std::move(work)] { work(*call); });
  const auto ends_within = [&](int milliseconds) {
    const Unlocked unlocked;
    return done.wait_for(std::chrono::milliseconds(milliseconds)) == std::future_status::ready;
  };
  while (!ends_within(50)) {
    if (PyErr_CheckSignals() == 0) continue;
    call->stop = true;
    ends_within(1000);
    throw py::error_already_set();
  }
  done.get();
  for (const std::string& warning : call->warnings)
    py::module_::import("polydisc._cells").attr("warn")(internal::Printable(warning));
}

}  // namespace polydisc::python

PYBIND11_MODULE(_core, module) {
  polydisc::python::DefineGeometry(module);
  polydisc::python::DefineSearch(module);
  polydisc::python::DefineEmbeddings(module);
  polydisc::python::DefineLearning(module);
  polydisc::python::DefineLinearModels(module);
}
