// All that needs ICU's tables. Text is UTF-8.

#ifndef POLYDISC_FIELD_SUPPORT_UNICODE_H_
#define POLYDISC_FIELD_SUPPORT_UNICODE_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace polydisc::internal {

// Stands for bytes that mean nothing in their encoding. Unicode keeps it for such private uses.
inline constexpr absl::string_view kUndecoded = "\xef\xbf\xbf";

// From the encoding that a byte-order mark names, or else the given one, or else UTF-8. Fails only
// for an encoding that is not known.
absl::StatusOr<std::string> ToUtf8(absl::string_view bytes, const std::string& encoding);

// Unicode can spell an accented letter as one character, or as the letter and then its accent.
// This gives the first spelling (NFC).
std::string Composed(absl::string_view text);

// The form in which names are compared loosely. It has no capitals and no full-width letters, one
// spelling of each accent, and one space for each run of spaces and underscores.
std::string Folded(absl::string_view name);

// For a terminal: with each control character but the tab and the line feed written as JSON would,
// such as \u001b, and likewise each byte that is not UTF-8.
std::string Printable(absl::string_view text);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_UNICODE_H_
