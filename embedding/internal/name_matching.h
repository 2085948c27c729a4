#ifndef POLYDISC_EMBEDDING_INTERNAL_NAME_MATCHING_H_
#define POLYDISC_EMBEDDING_INTERNAL_NAME_MATCHING_H_

#include <algorithm>
#include <string>

#include "absl/strings/string_view.h"

namespace polydisc::internal {

// The form in which names are compared: Newick writes a space as an underscore.
inline std::string NameKey(absl::string_view name) {
  std::string key(name);
  std::replace(key.begin(), key.end(), '_', ' ');
  return key;
}

inline bool SameName(absl::string_view a, absl::string_view b) {
  return std::ranges::equal(
      a, b, [](char x, char y) { return (x == '_' ? ' ' : x) == (y == '_' ? ' ' : y); });
}

// In a lineage, a rank that is not known may have its prefix alone, as in "g__".
inline bool IsBarePrefix(absl::string_view rank) {
  return rank.size() >= 2 && rank.size() < 7 && rank.substr(rank.size() - 2) == "__";
}

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_NAME_MATCHING_H_
