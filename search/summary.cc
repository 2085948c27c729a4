#include "search/summary.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace polydisc {

absl::string_view StatusName(Status status) {
  constexpr std::array<absl::string_view, 5> kNames = {"heuristic", "optimal", "within_tolerance",
                                                       "budget_exhausted", "optimal_in_region"};
  return kNames[static_cast<size_t>(status)];
}

std::string Describe(const Real& x) {
  std::string decimal = x.ToDecimal();
  if (!x.is_exact()) return x.ToString() + " (rounded)";
  const std::string exact = x.ToString();
  if (exact == decimal) return decimal;
  return exact.size() > 60 ? "about " + decimal : absl::StrCat(exact, " (", decimal, ")");
}

namespace {

// A longer answer is set in columns, which fill lines of this width.
constexpr int kMostOnLinesOfTheirOwn = 12;
constexpr size_t kReportWidth = 100;
constexpr absl::string_view kIndent = "             ";

std::string InColumns(const std::vector<std::string>& items) {
  // A few long items should not widen every column, so each takes as many columns as it needs.
  std::vector<size_t> sizes;
  sizes.reserve(items.size());
  for (const std::string& item : items) sizes.push_back(item.size() + 2);
  std::ranges::sort(sizes);
  const size_t column =
      std::ssize(items) <= kMostOnLinesOfTheirOwn ? kReportWidth : sizes[sizes.size() * 9 / 10];
  std::string text;
  for (size_t i = 0, used = 0; i < items.size(); ++i) {
    const size_t start = (used + 1 + column) / column * column;
    if (i > 0 && kIndent.size() + start + items[i].size() <= kReportWidth) {
      text.append(start - std::exchange(used, start), ' ');
    } else if (i > 0) {
      absl::StrAppend(&text, "\n", kIndent);
      used = 0;
    }
    text += items[i];
    used += items[i].size();
  }
  return text;
}

std::string DescribeRegion(const Polydisc& region) {
  const auto is_first = [&](const Disc& disc) { return disc == region[0]; };
  if (region.dimension() <= kMostOnLinesOfTheirOwn || !std::ranges::all_of(region, is_first))
    return region.ToString();
  return absl::StrCat(region[0].ToString(), " in each of the ", region.dimension(), " unknowns");
}

}  // namespace

std::string Summary::BriefReport(const std::vector<std::string>& variables) const {
  std::vector<std::string> values;
  values.reserve(minimizer.dimension());
  for (int i = 0; i < minimizer.dimension(); ++i) {
    values.push_back(
        absl::StrCat(i < std::ssize(variables) ? variables[i] : absl::StrCat("x", i + 1),
                     minimizer[i].is_point() ? " = " : " in ", minimizer[i].ToString()));
  }
  std::string report = values.empty() ? "" : absl::StrCat("minimizer    ", InColumns(values), "\n");
  absl::StrAppend(&report, "loss         ", Describe(loss), "\n");
  if (lower_bound) {
    absl::StrAppend(&report, "lower bound  ", Describe(*lower_bound), ", proven over ",
                    region ? DescribeRegion(*region) : "the whole space", "\n");
  }
  if (is_for_points_only)
    absl::StrAppend(&report, kIndent, "for points of the field; a disc may be lower\n");
  if (attained && lower_bound && *lower_bound < loss && status != Status::kOptimal)
    report += "attained     at a point whose digits never end, by Hensel's lemma\n";
  if (!lower_bound && region)
    absl::StrAppend(&report, "searched     ", DescribeRegion(*region), "\n");
  absl::StrAppend(&report, "status       ", StatusName(status),
                  stopped_by.empty() ? "" : " (" + stopped_by + ")", "\n");
  if (!why_no_proof.empty()) absl::StrAppend(&report, "no proof     ", why_no_proof, "\n");
  absl::StrAppend(&report, "method       ", MethodName(method), ", ", evaluations,
                  evaluations == 1 ? " evaluation\n" : " evaluations\n");
  return report;
}

}  // namespace polydisc
