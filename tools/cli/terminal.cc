#include "tools/cli/terminal.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/support/files.h"
#include "field/support/unicode.h"

namespace polydisc::tools {

namespace {

std::atomic<bool> interrupted = false;

void OnInterrupt(int /*signal*/) { interrupted = true; }

struct Remark {
  std::string text;
  bool is_note;
};

// A checkpoint warns from a thread of its own.
std::mutex remarks_mutex;
std::vector<Remark> remarks;

void Keep(const std::string& message, bool is_note) {
  const std::lock_guard lock(remarks_mutex);
  if (std::ranges::count(remarks, message, &Remark::text) == 0)
    remarks.push_back({message, is_note});
}

std::vector<Remark> TakeAll() {
  const std::lock_guard lock(remarks_mutex);
  return std::exchange(remarks, {});
}

}  // namespace

void Warn(const std::string& message) {
  Keep(message, /*is_note=*/false);
  std::fputs(absl::StrCat("warning: ", internal::Printable(message), "\n").c_str(), stderr);
}

void Note(const std::string& message) { Keep(message, /*is_note=*/true); }

std::string TakeNotes() {
  std::string lines;
  for (const auto& [text, is_note] : TakeAll()) {
    if (is_note) absl::StrAppend(&lines, "note: ", text, "\n");
  }
  return lines;
}

std::vector<std::string> TakeRemarks() {
  std::vector<std::string> texts;
  for (Remark& remark : TakeAll()) texts.push_back(std::move(remark.text));
  return texts;
}

absl::Status Print(absl::string_view text) {
  return internal::WriteFile("-", internal::Printable(text));
}

absl::Status WriteOrPrint(const std::string& path, absl::string_view text) {
  return path == "-" ? Print(text) : internal::WriteFile(path, text);
}

bool HasTerminal() {
  const int terminal = open("/dev/tty", O_RDONLY | O_NOCTTY | O_CLOEXEC);
  return terminal >= 0 && close(terminal) == 0;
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
