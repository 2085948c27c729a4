// Files, in and out. The path "-" is stdin or stdout.

#ifndef POLYDISC_FIELD_SUPPORT_FILES_H_
#define POLYDISC_FIELD_SUPPORT_FILES_H_

#include <cstdio>
#include <functional>
#include <memory>
#include <streambuf>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/warnings.h"

namespace polydisc::internal {

// For messages: the path, or "stdin".
inline std::string FileName(const std::string& path) { return path == "-" ? "stdin" : path; }

// Hands each note to the handler, if there is one, with the name of the file in front.
void WarnOf(const std::string& name, const std::vector<std::string>& notes,
            const WarningHandler& warn);

// A file that is read a block at a time. It fails past the limit of 1 GiB.
class InputFile : public std::streambuf {
 public:
  explicit InputFile(const std::string& path);

  // An error ends the stream early, so ask this after reading.
  const absl::Status& status() const { return status_; }

  // The next bytes, which stay unread.
  absl::string_view Peek();

  // All that is unread: as it is, or as DecodeText gives it.
  absl::StatusOr<std::string> Rest();
  absl::StatusOr<std::string> RestAsText(const std::string& encoding = "");

 private:
  int_type underflow() override;

  std::string path_;
  std::unique_ptr<FILE, int (*)(FILE*)> opened_;
  FILE* file_;
  size_t expected_ = 0;  // The size of a regular file.
  size_t taken_ = 0;
  std::vector<char> block_;
  absl::Status status_;
};

inline absl::StatusOr<std::string> ReadFile(const std::string& path) {
  return InputFile(path).Rest();
}

// Writes the pieces that `produce` hands to its argument. It writes beside the file and then
// renames, so that a failure or a kill leaves the earlier file whole. A closed pipe gives
// kCancelled.
using WritePiece = std::function<void(absl::string_view)>;
absl::Status WritePieces(const std::string& path,
                         const std::function<void(const WritePiece&)>& produce);

inline absl::Status WriteFile(const std::string& path, absl::string_view bytes) {
  return WritePieces(path, [bytes](const WritePiece& write) { write(bytes); });
}

// Whether writing can be expected to work.
absl::Status CheckWritable(const std::string& path);

// Fails if both paths lead to one regular file.
absl::Status CheckSpared(const std::string& input, const std::string& output);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_FILES_H_
