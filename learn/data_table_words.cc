// The methods of DataTable that read words: classes, categories and tags.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "learn/data_table.h"
#include "learn/internal/rounded_numbers.h"
#include "learn/internal/spellings.h"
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

absl::Status CheckWord(absl::string_view word) {
  if (internal::Trim(word).empty()) return internal::BadInput("the cell is empty");
  if (word.find("E+") == absl::string_view::npos || !internal::IsShortenedInteger(word))
    return absl::OkStatus();
  return internal::BadInput(internal::Quoted(word),
                            " is a code that a spreadsheet has rounded; save the column as text");
}

}  // namespace

absl::StatusOr<Vocabulary> DataTable::VocabularyOf(int column, Vocabulary::Kind kind) const {
  if (kind == Vocabulary::Kind::kElement) return Vocabulary();
  absl::flat_hash_map<absl::string_view, int> counts;
  for (int row = 0; row < rows(); ++row) {
    for (const absl::string_view word : WordsIn(cell(row, column), kind)) {
      if (++counts[word] == 1) RETURN_IF_ERROR(At(row, column, CheckWord(word)));
    }
  }
  absl::StatusOr<std::vector<std::string>> words =
      internal::CommonestSpellings(counts, letter_case());
  const std::string place = absl::StrCat("column ", internal::Quoted(header(column)));
  RETURN_IF_ERROR(internal::At(absl::StrCat(name(), ": ", place), words.status()));
  if (words->size() < counts.size())
    Note(absl::StrCat(
        place, ": spellings that were taken for a commoner one: ", counts.size() - words->size()));
  return Vocabulary{kind, *std::move(words)};
}

std::vector<std::vector<std::string>> DataTable::Tags(int column,
                                                      const std::vector<std::string>& known) const {
  const internal::Speller speller(known, letter_case());
  std::vector<std::vector<std::string>> tags(rows());
  for (int row = 0; row < rows(); ++row) {
    std::vector<std::string>& own = tags[row];
    for (const absl::string_view word : WordsIn(cell(row, column), Vocabulary::Kind::kTags)) {
      const std::optional<int> found = speller.Find(word);
      own.emplace_back(found ? known[*found] : word);
    }
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
  }
  return tags;
}

absl::StatusOr<std::vector<std::string>> DataTable::Categories(
    int column, const std::vector<std::string>& known) const {
  if (known.empty() && rows() > 0) {
    ASSIGN_OR_RETURN(const Vocabulary own, VocabularyOf(column, Vocabulary::Kind::kCategories));
    return Categories(column, own.words);
  }
  const internal::Speller speller(known, letter_case());
  std::vector<std::string> categories;
  categories.reserve(rows());
  for (int row = 0; row < rows(); ++row) {
    const std::optional<int> found = speller.Find(cell(row, column));
    if (!found) RETURN_IF_ERROR(At(row, column, CheckWord(cell(row, column))));
    categories.emplace_back(found ? known[*found] : cell(row, column));
  }
  return categories;
}

absl::StatusOr<DataTable::Classes> DataTable::ClassesOf(int column) const {
  ASSIGN_OR_RETURN(Vocabulary vocabulary, VocabularyOf(column, Vocabulary::Kind::kCategories));
  const internal::Speller speller(vocabulary.words, letter_case());
  std::vector<int> labels(rows());
  for (int row = 0; row < rows(); ++row) labels[row] = *speller.Find(cell(row, column));
  return Classes{std::move(vocabulary.words), std::move(labels)};
}

absl::StatusOr<SparseRows> DataTable::Sparse(const Field& field, const std::vector<int>& columns,
                                             const std::vector<Vocabulary>& vocabularies) const {
  POLYDISC_CHECK(vocabularies.empty() || vocabularies.size() == columns.size());
  const Vocabulary of_elements;
  const auto vocabulary = [&](size_t j) -> const Vocabulary& {
    return vocabularies.empty() ? of_elements : vocabularies[j];
  };
  std::vector<int> firsts;
  std::vector<internal::Speller> spellers;
  std::vector<int> of_numbers;
  int width = 0;
  for (size_t j = 0; j < columns.size(); ++j) {
    firsts.push_back(width);
    spellers.emplace_back(vocabulary(j).words, letter_case());
    if (vocabulary(j).kind == Vocabulary::Kind::kElement) of_numbers.push_back(columns[j]);
    width += vocabulary(j).inputs();
  }
  RETURN_IF_ERROR(CheckLongIntegers(of_numbers));
  SparseRows sparse(width);
  const Element one = field.One();
  std::vector<int> inputs;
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
      inputs.clear();
      for (const absl::string_view word : WordsIn(text, kind)) {
        if (const std::optional<int> k = spellers[j].Find(word)) inputs.push_back(firsts[j] + *k);
      }
      std::ranges::sort(inputs);
      inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
      for (const int input : inputs) entries.push_back({input, one});
    }
    sparse.Append(entries);
  }
  return sparse;
}

}  // namespace polydisc
