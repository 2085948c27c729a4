#ifndef POLYDISC_FIELD_SUPPORT_TEXT_H_
#define POLYDISC_FIELD_SUPPORT_TEXT_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace polydisc::internal {

inline constexpr size_t kMaxFileBytes = size_t{1} << 30;

// A file's bytes as UTF-8 with \n for each line end, and one spelling of each accent. They may be
// packed by gzip, and are in the encoding that ToUtf8 takes. Fails for a file that is not text.
//
// Bytes that do not decode are harmless in a comment, so they become kUndecoded. A reader must
// refuse a name or a cell that has that mark.
absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& encoding = "");

// That refusal, if the text has the mark.
absl::Status CheckDecoded(absl::string_view text);

// The same for a whole file, with the place of the mark.
absl::Status CheckAllDecoded(absl::string_view text);

// "line 3, column 7" for a position in a text.
std::string PlaceIn(absl::string_view text, size_t position);

// Without white space at its ends, no-break spaces included.
absl::string_view Trim(absl::string_view text);

// In quotes for a message, shortened if it is long, and safe for a terminal.
std::string Quoted(absl::string_view text);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_TEXT_H_
