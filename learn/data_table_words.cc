// The methods of DataTable that read tags and categories as sparse inputs.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "learn/data_table.h"
#include "learn/internal/word_in_cell.h"

namespace polydisc {
namespace {

// The distinct words of a cell.
std::vector<absl::string_view> WordsIn(absl::string_view cell, Vocabulary::Kind kind) {
  if (kind == Vocabulary::Kind::kCategories) return {cell};
  // As Python, R and PostgreSQL write a list.
  constexpr absl::string_view kWrapping = "[]{}'\"";
  std::vector<absl::string_view> words;
  constexpr absl::string_view kNoBreakSpace = "\u00a0";
  for (const absl::string_view part : absl::StrSplit(cell, kNoBreakSpace)) {
    for (absl::string_view word : absl::StrSplit(part, absl::ByAnyChar(" \t\r\n,;|"))) {
      word.remove_prefix(std::min(word.find_first_not_of(kWrapping), word.size()));
      word = internal::Trim(word.substr(0, word.find_last_not_of(kWrapping) + 1));
      if (!word.empty()) words.push_back(word);
    }
  }
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
  return words;
}

}  // namespace

absl::StatusOr<Vocabulary> DataTable::VocabularyOf(int column, Vocabulary::Kind kind) const {
  if (kind == Vocabulary::Kind::kElement) return Vocabulary();
  if (kind == Vocabulary::Kind::kCategories) {
    ASSIGN_OR_RETURN(Classes classes, ClassesOf(column));
    return Vocabulary{kind, std::move(classes.names)};
  }
  absl::flat_hash_set<absl::string_view> seen;
  for (int row = 0; row < rows(); ++row) {
    for (const absl::string_view word : WordsIn(cell(row, column), kind)) seen.insert(word);
  }
  Vocabulary vocabulary{kind, {seen.begin(), seen.end()}};
  std::ranges::sort(vocabulary.words);
  return vocabulary;
}

std::vector<std::vector<std::string>> DataTable::Tags(int column) const {
  std::vector<std::vector<std::string>> tags(rows());
  for (int row = 0; row < rows(); ++row) {
    const std::vector<absl::string_view> words =
        WordsIn(cell(row, column), Vocabulary::Kind::kTags);
    tags[row] = std::vector<std::string>(words.begin(), words.end());
  }
  return tags;
}

absl::StatusOr<SparseRows> DataTable::Sparse(const Field& field, const std::vector<int>& columns,
                                             const std::vector<Vocabulary>& vocabularies) const {
  POLYDISC_CHECK(vocabularies.empty() || vocabularies.size() == columns.size());
  const Vocabulary of_elements;
  const auto vocabulary = [&](size_t j) -> const Vocabulary& {
    return vocabularies.empty() ? of_elements : vocabularies[j];
  };
  std::vector<int> firsts;
  std::vector<absl::flat_hash_map<absl::string_view, int>> inputs(columns.size());
  int width = 0;
  for (size_t j = 0; j < columns.size(); ++j) {
    firsts.push_back(width);
    for (int k = 0; k < std::ssize(vocabulary(j).words); ++k)
      inputs[j][vocabulary(j).words[k]] = width + k;
    width += vocabulary(j).inputs();
  }
  SparseRows sparse(width);
  const Element one = field.One();
  std::vector<bool> has_warned(columns.size());
  std::vector<SparseRows::Entry> entries;
  for (int row = 0; row < rows(); ++row) {
    entries.clear();
    for (size_t j = 0; j < columns.size(); ++j) {
      const absl::string_view text = cell(row, columns[j]);
      const Vocabulary::Kind kind = vocabulary(j).kind;
      if (kind == Vocabulary::Kind::kElement) {
        if (const std::optional<int64_t> word = internal::WordInCell(text); !word) {
          ASSIGN_OR_RETURN(Element x, ElementAt(field, row, columns[j]));
          entries.push_back({firsts[j], std::move(x)});
        } else if (*word != 0) {
          entries.push_back({firsts[j], field.FromRational(*word)});
        }
        continue;
      }
      for (const absl::string_view word : WordsIn(text, kind)) {
        if (const auto input = inputs[j].find(word); input != inputs[j].end()) {
          entries.push_back({input->second, one});
        } else if (kind == Vocabulary::Kind::kCategories && !has_warned[j]) {
          has_warned[j] = true;
          Warn(absl::StrCat("line ", line(row), ": the model has not seen the category ",
                            internal::Quoted(word), "; each such ",
                            internal::Quoted(header(columns[j])),
                            " adds nothing to the prediction"));
        }
      }
    }
    sparse.Append(entries);
  }
  return sparse;
}

}  // namespace polydisc
