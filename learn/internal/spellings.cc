#include "learn/internal/spellings.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

// pandas writes the codes of a column that has a gap as 1.0, 2.0 and so on.
std::string SpellingKey(absl::string_view word) {
  absl::string_view whole = word = Trim(word);
  const bool is_code = absl::ConsumeSuffix(&whole, ".0") &&
                       std::ranges::all_of(absl::StripPrefix(whole, "-"), absl::ascii_isdigit);
  std::string key = Folded(is_code ? whole : word);
  if (key.size() > 1 && absl::StrContains(".,;", key.back())) key.pop_back();
  return key;
}

// Whether a capital follows a small letter, or two capitals come before one, as in a genotype.
bool HasOddCapitals(absl::string_view word) {
  for (size_t i = 1; i < word.size(); ++i) {
    if (absl::ascii_isupper(word[i]) && (absl::ascii_islower(word[i - 1]) ||
                                         (absl::ascii_isupper(word[i - 1]) && i + 1 < word.size() &&
                                          absl::ascii_islower(word[i + 1]))))
      return true;
  }
  return false;
}

size_t CountLetters(absl::string_view key) {
  return std::ranges::count_if(key,
                               [](char c) { return absl::ascii_isalpha(c) || (c & 0xC0) == 0xC0; });
}

}  // namespace

absl::StatusOr<std::vector<std::string>> CommonestSpellings(
    const absl::flat_hash_map<absl::string_view, int>& counts, LetterCase letter_case) {
  // The spellings of each word, with their counts negated so that the commonest sorts first.
  std::map<std::string, std::vector<std::pair<int, absl::string_view>>> groups;
  for (const auto& [word, count] : counts)
    groups[letter_case == LetterCase::kKeep ? std::string(word) : SpellingKey(word)].emplace_back(
        -count, word);
  std::vector<std::string> words;
  absl::Status if_all_are_short;
  bool has_long = false;
  for (auto& [key, spellings] : groups) {
    std::ranges::sort(spellings);
    words.emplace_back(spellings[0].second);
    if (spellings.size() == 1 || letter_case != LetterCase::kByRule || CountLetters(key) == 0)
      continue;
    absl::Status doubt = BadInput(Quoted(spellings[0].second), " and ", Quoted(spellings[1].second),
                                  " may be one word or two; give --case ignore or --case keep");
    if (std::ranges::any_of(spellings, [](const auto& own) { return HasOddCapitals(own.second); }))
      return doubt;
    if_all_are_short.Update(doubt);
    has_long = has_long || CountLetters(key) > 2;
  }
  if (!has_long && !if_all_are_short.ok()) return if_all_are_short;
  std::ranges::sort(words);
  return words;
}

Speller::Speller(const std::vector<std::string>& words, LetterCase letter_case) {
  for (int k = 0; k < std::ssize(words); ++k) {
    exact_.emplace(words[k], k);
    if (letter_case == LetterCase::kKeep) continue;
    if (const auto [entry, added] = loose_.emplace(SpellingKey(words[k]), k); !added)
      entry->second.reset();
  }
}

std::optional<int> Speller::Find(absl::string_view word) const {
  if (const auto entry = exact_.find(word); entry != exact_.end()) return entry->second;
  if (loose_.empty()) return std::nullopt;
  const auto entry = loose_.find(SpellingKey(word));
  return entry == loose_.end() ? std::nullopt : entry->second;
}

}  // namespace polydisc::internal
