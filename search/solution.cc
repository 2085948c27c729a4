#include "search/solution.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"

namespace polydisc {
namespace {

std::string NameOf(int i, const std::vector<std::string>& variables) {
  return i < std::ssize(variables) ? variables[i] : absl::StrCat("x", i + 1);
}

std::string Coordinates(const Solution& solution, const std::vector<std::string>& variables) {
  std::string text;
  for (int i = 0; i < solution.polydisc.dimension(); ++i) {
    const Disc& disc = solution.polydisc[i];
    absl::StrAppend(&text, i == 0 ? "" : ", ", NameOf(i, variables),
                    disc.is_point() ? " = " : " in ", disc.ToString());
  }
  return text;
}

std::string Headline(const Solutions& found) {
  if (!found.soluble) return "undecided: " + found.stopped_by;
  if (!*found.soluble) return "insoluble";
  const size_t count = found.solutions.size();
  const std::string counted = absl::StrCat(count, count == 1 ? " solution" : " solutions");
  if (found.complete) return counted + ", and there is no other";
  return found.stopped_by.empty() ? "soluble" : "at least " + counted + ": " + found.stopped_by;
}

}  // namespace

absl::string_view ProofName(Solution::Proof proof) {
  constexpr std::array<absl::string_view, 3> kNames = {"exact_point", "hensel", "elimination"};
  return kNames[static_cast<size_t>(proof)];
}

std::string Reason(const Solution& solution, const std::vector<std::string>& variables) {
  if (solution.proof == Solution::Proof::kExactPoint) return "an exact point";
  if (solution.proof == Solution::Proof::kElimination)
    return "a simple root of the polynomial that is left when all unknowns but one are eliminated";
  const auto name = [&](std::string* out, int i) { *out += NameOf(i, variables); };
  return absl::StrCat("Hensel's lemma in ", absl::StrJoin(solution.unknowns, ", ", name),
                      solution.rewritten ? " on factors or combinations of the equations" : "",
                      ", with a Jacobian of valuation ", solution.jacobian_valuation.ToString());
}

std::string Solutions::BriefReport(const std::vector<std::string>& variables) const {
  std::string report = Headline(*this) + (soluble == false ? ", which is proven\n" : "\n");
  for (const Solution& solution : solutions) {
    absl::StrAppend(&report, "  ", Coordinates(solution, variables),
                    "\n    proof: ", Reason(solution, variables), "\n");
  }
  return report;
}

std::string Solutions::OneLine(const std::vector<std::string>& variables) const {
  std::string line = Headline(*this);
  for (const Solution& solution : solutions)
    absl::StrAppend(&line, "; ", Coordinates(solution, variables));
  return line + "\n";
}

}  // namespace polydisc
