#include "field/support/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <functional>
#include <thread>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {

namespace {

namespace fs = std::filesystem;

absl::Status WriteError(const std::string& path) {
  if (errno == EPIPE) return absl::CancelledError("the reader has gone");
  return absl::UnavailableError(
      absl::StrCat("cannot write '", path == "-" ? "stdout" : path, "': ", std::strerror(errno)));
}

bool WriteAll(int descriptor, absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

// A device or a pipe cannot be replaced.
bool IsStream(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error);
}

// Through symbolic links, which then stay as they are.
fs::path Resolved(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

// A file that is being written. Unless it is kept, it is removed, even if an exception passes.
class Draft {
 public:
  explicit Draft(const std::string& target)
      : path_(absl::StrCat(target, ".", getpid(), "-",
                           std::hash<std::thread::id>()(std::this_thread::get_id()) % 100'000,
                           ".part")),
        descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (struct stat earlier = {}; descriptor_ >= 0 && stat(target.c_str(), &earlier) == 0)
      fchmod(descriptor_, earlier.st_mode & 0777);
    if (descriptor_ < 0) path_.clear();
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!path_.empty()) unlink(path_.c_str());
  }

  int descriptor() const { return descriptor_; }

  bool KeepAs(const std::string& target) {
    if (fsync(descriptor_) != 0 || close(std::exchange(descriptor_, -1)) != 0 ||
        std::rename(path_.c_str(), target.c_str()) != 0)
      return false;
    path_.clear();
    return true;
  }

 private:
  std::string path_;
  int descriptor_;
};

}  // namespace

void WarnOf(const std::string& name, const std::vector<std::string>& notes,
            const WarningHandler& warn) {
  for (size_t i = 0; i < notes.size() && warn; ++i) warn(absl::StrCat(name, ": ", notes[i]));
}

InputFile::InputFile(const std::string& path)
    : path_(path),
      opened_(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose),
      file_(path == "-" ? stdin : opened_.get()) {
  if (file_ == nullptr) {
    status_ = BadInput("cannot read '", path, "': ", std::strerror(errno));
  } else if (struct stat about = {}; fstat(fileno(file_), &about) == 0 && S_ISREG(about.st_mode)) {
    expected_ = about.st_size;
  }
  block_.resize(1 << 16);
}

InputFile::int_type InputFile::underflow() {
  if (!status_.ok()) return traits_type::eof();
  const size_t count = std::fread(block_.data(), 1, block_.size(), file_);
  taken_ += count;
  if (std::ferror(file_) != 0) {
    status_ = BadInput("cannot read '", FileName(path_), "': ", std::strerror(errno));
  } else if (std::max(expected_, taken_) > kMaxFileBytes) {
    status_ = BadInput(FileName(path_), ": the file is past the limit of 1 GiB");
  }
  if (count == 0 || !status_.ok()) return traits_type::eof();
  setg(block_.data(), block_.data(), block_.data() + count);
  return traits_type::to_int_type(block_[0]);
}

absl::string_view InputFile::Peek() {
  sgetc();
  return {gptr(), static_cast<size_t>(egptr() - gptr())};
}

absl::StatusOr<std::string> InputFile::Rest() {
  std::string bytes;
  if (expected_ <= kMaxFileBytes) bytes.reserve(expected_);
  for (absl::string_view block; !(block = Peek()).empty(); gbump(static_cast<int>(block.size())))
    bytes.append(block.data(), block.size());
  RETURN_IF_ERROR(status_);
  return bytes;
}

absl::StatusOr<std::string> InputFile::RestAsText(const std::string& encoding) {
  ASSIGN_OR_RETURN(std::string bytes, Rest());
  absl::StatusOr<std::string> text = DecodeText(std::move(bytes), encoding);
  RETURN_IF_ERROR(At(FileName(path_), text.status()));
  return text;
}

absl::Status WritePieces(const std::string& path,
                         const std::function<void(const WritePiece&)>& produce) {
  const auto write_to = [&](int descriptor) {
    if (descriptor < 0) return WriteError(path);
    absl::Status status;
    produce([&](absl::string_view piece) {
      if (status.ok() && !WriteAll(descriptor, piece)) status = WriteError(path);
    });
    return status;
  };
  if (path == "-") return write_to(STDOUT_FILENO);
  if (IsStream(path)) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    absl::Status status = write_to(descriptor);
    if (descriptor >= 0 && close(descriptor) != 0) status.Update(WriteError(path));
    return status;
  }
  const std::string target = Resolved(path).string();
  Draft draft(target);
  RETURN_IF_ERROR(write_to(draft.descriptor()));
  return draft.KeepAs(target) ? absl::OkStatus() : WriteError(path);
}

absl::Status CheckWritable(const std::string& path) {
  if (path == "-" || IsStream(path)) return absl::OkStatus();
  std::error_code error;
  if (path.empty() || fs::is_directory(path, error))
    return BadInput("cannot write '", path, "': it is a folder");
  const bool exists = fs::exists(path, error);
  if (access(Resolved(path).parent_path().c_str(), W_OK) != 0 ||
      (exists && access(path.c_str(), W_OK) != 0)) {
    return BadInput("cannot write '", path, "': ", std::strerror(errno));
  }
  return absl::OkStatus();
}

absl::Status CheckSpared(const std::string& input, const std::string& output) {
  std::error_code error;
  if (fs::is_regular_file(input, error) && fs::equivalent(input, output, error))
    return BadInput("-o would overwrite the input '", input, "'");
  return absl::OkStatus();
}

}  // namespace polydisc::internal
