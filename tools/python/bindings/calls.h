// How the library is called from Python: errors, warnings, the interpreter's lock and Ctrl-C.

#ifndef POLYDISC_TOOLS_PYTHON_BINDINGS_CALLS_H_
#define POLYDISC_TOOLS_PYTHON_BINDINGS_CALLS_H_

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace polydisc::python {

namespace py = pybind11;

// Bad input raises ValueError with the library's message, and any other failure OSError.
void Check(const absl::Status& status);

template <typename T>
T Value(absl::StatusOr<T> result) {
  Check(result.status());
  return *std::move(result);
}

// Releases the interpreter's lock for as long as it lives. If the interpreter exits meanwhile, it
// ends this thread by unwinding it, which would abort in pybind11's own guard, and would release
// Python objects without the lock. So the thread then sleeps until the process ends, as every such
// thread does from Python 3.14 on.
class Unlocked {
 public:
  Unlocked() : state_(PyEval_SaveThread()) {}
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked();

 private:
  PyThreadState* state_;
};

// What a long call gets.
struct Call {
  std::atomic<bool> stop = false;
  std::vector<std::string> warnings;
};

// Runs `work` on another thread, without the interpreter's lock, and then issues its warnings.
// Python handles a signal only on its own thread, so that one waits and looks for them. On Ctrl-C
// it sets `stop` and raises. Work that takes no notice of that is left to finish unseen, so it must
// own all that it uses, and none of that may be a Python object.
void RunInterruptibly(std::function<void(Call&)> work);

// The same for work that returns an absl::StatusOr.
template <typename Work>
auto Interruptibly(Work work) {
  const auto result = std::make_shared<std::invoke_result_t<Work&, Call&>>();
  RunInterruptibly([result, work = std::move(work)](Call& call) mutable { *result = work(call); });
  return Value(std::move(*result));
}

// Each adds its part to the module.
void DefineGeometry(py::module_& module);
void DefineSearch(py::module_& module);
void DefineEmbeddings(py::module_& module);
void DefineLearning(py::module_& module);
void DefineLinearModels(py::module_& module);

}  // namespace polydisc::python

#endif  // POLYDISC_TOOLS_PYTHON_BINDINGS_CALLS_H_
