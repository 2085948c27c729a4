#include "search/summary.h"

#include <array>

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

std::string Summary::BriefReport(const std::vector<std::string>& variables) const {
  std::string report;
  for (int i = 0; i < minimizer.dimension(); ++i) {
    absl::StrAppend(&report, i == 0 ? "minimizer    " : "             ",
                    i < std::ssize(variables) ? variables[i] : absl::StrCat("x", i + 1),
                    minimizer[i].is_point() ? " = " : " in ", minimizer[i].ToString(), "\n");
  }
  absl::StrAppend(&report, "loss         ", Describe(loss), "\n");
  if (lower_bound) {
    absl::StrAppend(&report, "lower bound  ", Describe(*lower_bound), ", proven over ",
                    region ? region->ToString() : "the whole space", "\n");
  }
  if (attained && lower_bound && *lower_bound < loss && status != Status::kOptimal)
    report += "attained     at a point whose digits never end, by Hensel's lemma\n";
  if (!lower_bound && region) absl::StrAppend(&report, "searched     ", region->ToString(), "\n");
  absl::StrAppend(&report, "status       ", StatusName(status),
                  stopped_by.empty() ? "" : " (" + stopped_by + ")", "\n");
  if (!why_no_proof.empty()) absl::StrAppend(&report, "no proof     ", why_no_proof, "\n");
  absl::StrAppend(&report, "method       ", MethodName(method), ", ", evaluations,
                  evaluations == 1 ? " evaluation\n" : " evaluations\n");
  return report;
}

}  // namespace polydisc
