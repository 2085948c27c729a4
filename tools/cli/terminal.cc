#include "tools/cli/terminal.h"

#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace polydisc::tools {

namespace {

std::atomic<bool> interrupted = false;

void OnInterrupt(int /*signal*/) { interrupted = true; }

}  // namespace

void Warn(const std::string& message) {
  std::fputs(absl::StrCat("warning: ", message, "\n").c_str(), stderr);
}

void Note(const std::string& message) {
  std::fputs(absl::StrCat("note: ", message, "\n").c_str(), stderr);
}

const std::atomic<bool>* CatchInterrupt() {
  struct sigaction action = {};
  action.sa_handler = OnInterrupt;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return &interrupted;
}

ProgressLine::ProgressLine()
    : enabled_(isatty(STDERR_FILENO) != 0),
      next_(std::chrono::steady_clock::now() + std::chrono::milliseconds(300)) {}

ProgressLine::~ProgressLine() {
  if (shown_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::Show(absl::string_view text) {
  std::fputs(absl::StrCat("\r", text.substr(0, 79), "\033[K").c_str(), stderr);
  shown_ = true;
  next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
}

}  // namespace polydisc::tools
