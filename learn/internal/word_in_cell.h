#ifndef POLYDISC_LEARN_INTERNAL_WORD_IN_CELL_H_
#define POLYDISC_LEARN_INTERNAL_WORD_IN_CELL_H_

#include <charconv>
#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"

namespace polydisc::internal {

// The value of a cell that is a short integer. Most cells of a large table are, and need no parser.
inline std::optional<int64_t> WordInCell(absl::string_view text) {
  int64_t word = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), word);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return word;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_WORD_IN_CELL_H_
