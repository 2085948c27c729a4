// The quick way to read a table: rows that need none of the rules for quotes, blanks and discs.

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>
#include <utility>

#include "absl/strings/string_view.h"
#include "field/support/table.h"

namespace polydisc::internal {
namespace {

// Threads take pieces of about this many characters.
constexpr size_t kPiece = 1 << 18;

enum CharacterKind : uint8_t { kInCell = 0, kEndsCell = 1, kNotPlain = 2 };

std::array<uint8_t, 256> KindsOfCharacters(char separator) {
  std::array<uint8_t, 256> kinds = {};
  for (size_t c = 0; c <= ' '; ++c) kinds[c] = kNotPlain;
  kinds['"'] = kinds['('] = kNotPlain;
  kinds[0xc2] = kNotPlain;  // It starts a space that does not break.
  kinds[static_cast<uint8_t>(separator)] = kEndsCell;
  return kinds;
}

// Writes where each cell of some whole lines ends, plus one. False if they are not plain rows.
bool FindCells(absl::string_view text, size_t begin, size_t end, size_t width,
               const std::array<uint8_t, 256>& kinds, uint32_t* ends) {
  std::vector<uint32_t> own;
  for (size_t stop = 0; begin < end; begin = stop + 1) {
    stop = std::min(text.find('\n', begin), text.size());
    if (stop - begin < width) return false;  // It is blank, or too short.
    own.resize(std::max(own.size(), stop - begin + 1));
    // There is no branch here, since where a cell ends cannot be guessed.
    size_t count = 0;
    uint8_t seen = 0;
    for (size_t i = begin; i < stop; ++i) {
      const uint8_t kind = kinds[static_cast<uint8_t>(text[i])];
      own[count] = static_cast<uint32_t>(i + 1);
      count += kind & kEndsCell;
      seen |= kind;
    }
    own[count++] = static_cast<uint32_t>(stop + 1);
    if ((seen & kNotPlain) != 0 || count != width) return false;
    ends = std::copy_n(own.begin(), width, ends);
  }
  return true;
}

}  // namespace

bool Table::TakePlainRows(std::string& text, size_t start, int line, char separator,
                          Workers& workers) {
  if (separator == 0 || separator == ' ' || text_.size() > start) return false;
  const absl::string_view all = text;
  std::vector<size_t> cuts = {start};
  while (cuts.back() < all.size())
    cuts.push_back(std::min(all.find('\n', cuts.back() + kPiece), all.size() - 1) + 1);
  std::vector<size_t> rows_before(cuts.size());
  workers.ForEach(cuts.size() - 1, [&](size_t k) {
    for (size_t i = cuts[k]; i < cuts[k + 1]; i = std::min(all.find('\n', i), all.size()) + 1)
      ++rows_before[k + 1];
  });
  std::partial_sum(rows_before.begin(), rows_before.end(), rows_before.begin());
  const size_t width = columns_;
  if (rows_before.back() * width > all.size()) return false;

  // The header goes just before the rows.
  std::vector<uint32_t> starts(1 + (rows_before.back() + 1) * width);
  const size_t header = start - text_.size();
  for (size_t j = 0; j <= width; ++j) starts[j] = static_cast<uint32_t>(header + starts_[j]);
  const std::array<uint8_t, 256> kinds = KindsOfCharacters(separator);
  std::atomic<bool> plain = true;
  workers.ForEach(cuts.size() - 1, [&](size_t k) {
    if (plain && !FindCells(all, cuts[k], cuts[k + 1], width, kinds,
                            &starts[1 + (rows_before[k] + 1) * width]))
      plain = false;
  });
  if (!plain) return false;
  std::fill_n(text.begin(), header, '\n');
  std::ranges::copy(text_, text.begin() + static_cast<int64_t>(header));
  text_ = std::move(text);
  starts_ = std::move(starts);
  for (size_t row = 0; row < rows_before.back(); ++row) lines_.push_back(line++);
  return true;
}

}  // namespace polydisc::internal
