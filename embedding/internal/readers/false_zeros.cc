#include "embedding/internal/readers/false_zeros.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// By more than floating point explains.
bool RowsDiffer(const MetricData& matrix, int i, int j) {
  for (int k = 0; k < matrix.size(); ++k) {
    const double a = matrix.entry(i, k).ToDouble();
    const double b = matrix.entry(j, k).ToDouble();
    if (std::min(a, b) < (1 - 1e-6) * std::max(a, b)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> FalseZeroWarning(const MetricData& data) {
  if (!data.is_matrix()) return std::nullopt;
  for (int i = 0; i < data.size(); ++i) {
    // The first zero of each row is enough, and keeps the time linear in the entries.
    int j = 0;
    while (j < i && !data.entry(i, j).is_zero()) ++j;
    if (j < i && RowsDiffer(data, i, j)) {
      return absl::StrCat(Quoted(data.names()[j]), " and ", Quoted(data.names()[i]),
                          " are at distance 0 and go to one place, but their rows differ; if 0 "
                          "means that there is no edge, give a list of the edges");
    }
  }
  return std::nullopt;
}

}  // namespace polydisc::internal
