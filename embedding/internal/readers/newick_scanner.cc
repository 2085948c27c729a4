#include "embedding/internal/readers/newick_scanner.h"

#include <algorithm>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {

absl::Status NewickScanner::Error(size_t position, absl::string_view message) const {
  return BadInput(PlaceIn(text_, position), ": ", message);
}

absl::StatusOr<char> NewickScanner::SkipAndPeek() {
  for (; position_ < text_.size(); ++position_) {
    const char c = text_[position_];
    if (c == '[') {
      const size_t start = position_;
      for (int depth = 1; depth > 0;) {
        position_ = text_.find_first_of("[]", position_ + 1);
        if (position_ == absl::string_view::npos)
          return Error(start, "this comment is never closed");
        depth += text_[position_] == '[' ? 1 : -1;
      }
    } else if (!absl::ascii_isspace(c)) {
      return c;
    }
  }
  return '\0';
}

absl::StatusOr<std::string> NewickScanner::Word(absl::string_view stops) {
  const size_t start = position_;
  const char quote = position_ < text_.size() ? text_[position_] : '\0';
  if (quote != '\'' && quote != '"') {
    const auto ends = [stops](char c) {
      return !absl::ascii_isalnum(c) &&
             (absl::ascii_isspace(c) || c == '[' || absl::StrContains(stops, c));
    };
    position_ = std::find_if(text_.begin() + position_, text_.end(), ends) - text_.begin();
    return std::string(text_.substr(start, position_ - start));
  }
  std::string word;
  while (true) {
    const size_t end = text_.find(quote, position_ + 1);
    if (end == absl::string_view::npos) return Error(start, "this quote is never closed");
    word.append(text_.data() + position_ + 1, end - position_ - 1);
    position_ = end + 1;
    if (position_ == text_.size() || text_[position_] != quote) return word;
    word += quote;
  }
}

absl::Status NewickScanner::SkipCommand() {
  while (true) {
    ASSIGN_OR_RETURN(const char c, Peek());
    if (c == 0) return absl::OkStatus();
    if (absl::StrContains(";(),=", c)) {
      Advance();
      if (c == ';') return absl::OkStatus();
    } else {
      RETURN_IF_ERROR(Word(";(),=").status());
    }
  }
}

}  // namespace polydisc::internal
