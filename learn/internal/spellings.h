// People write one class or category in several ways: "Red deer" and "red_deer", or "1" and "1.0".

#ifndef POLYDISC_LEARN_INTERNAL_SPELLINGS_H_
#define POLYDISC_LEARN_INTERNAL_SPELLINGS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/cells.h"

namespace polydisc::internal {

// The commonest spelling of each word, sorted. TableOptions has the rule by which this may fail.
absl::StatusOr<std::vector<std::string>> CommonestSpellings(
    const absl::flat_hash_map<absl::string_view, int>& counts, LetterCase letter_case);

// Finds a word among known ones: as it is spelled, or else in another spelling if that leaves one.
class Speller {
 public:
  // The words must outlive it.
  Speller(const std::vector<std::string>& words, LetterCase letter_case);

  std::optional<int> Find(absl::string_view word) const;

 private:
  absl::flat_hash_map<absl::string_view, int> exact_;
  absl::flat_hash_map<std::string, std::optional<int>> loose_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_SPELLINGS_H_
