#include "search/internal/polynomial/split.h"

#include <algorithm>
#include <utility>

namespace polydisc::internal {
namespace {

// Up to this many digits are enumerated at once. Of more, a few are taken at a time.
constexpr uint64_t kFewDigits = 32;
constexpr uint64_t kDigitsAtATime = 4;

const ResidueField& ResiduesOf(const Patch& patch) {
  return patch.sum().levels.field().residue_field();
}

// Roots in one variable are easiest, then hyperplanes, then low degrees.
int Difficulty(const Reduction& reduction, bool may_mix) {
  if (reduction.Variables().size() == 1) return 0;
  return reduction.degree() == 1 && may_mix ? 1 : 1 + reduction.degree();
}

int EasiestFactorOfLargestTerm(const Patch& patch, bool may_mix) {
  const int term =
      std::ranges::max(patch.open_terms(), {}, [&](int t) { return patch.Log2Supremum(t); });
  std::pair<int, int> easiest = {INT_MAX, -1};
  for (const auto& [factor, power] : patch.sum().terms[term].powers) {
    if (const Patch::Local* local = patch.open_factor(factor))
      easiest = std::min(easiest, {Difficulty(local->reduction, may_mix), factor});
  }
  return easiest.second;
}

// The factors can all fall only where the variable has one of these digits.
Split SplitByRoots(const Patch& patch, int variable, const std::vector<Digit>& roots,
                   const std::vector<int>& factors) {
  const uint64_t q = ResiduesOf(patch).size();
  if (roots.size() + 1 >= q) return SplitByDigits(patch, {variable, 0});
  Split split;
  for (const Digit root : roots) split.children.push_back(patch.Restrict(variable, root));
  for (const int factor : factors) split.children.push_back(patch.Pin(factor));
  return split;
}

Split SplitByHyperplane(const Patch& patch, int factor) {
  const ResidueField& residues = ResiduesOf(patch);
  const auto& terms = patch.open_factor(factor)->reduction.terms;
  const int pivot = terms.back().first.powers()[0].variable;
  const Digit scale = residues.Negate(residues.Inverse(terms.back().second));
  Digit constant = 0;
  std::vector<std::pair<int, Digit>> slopes;
  for (size_t i = 0; i + 1 < terms.size(); ++i) {
    const Digit digit = residues.Multiply(terms[i].second, scale);
    if (terms[i].first.degree() == 0) {
      constant = digit;
    } else {
      slopes.emplace_back(terms[i].first.powers()[0].variable, digit);
    }
  }
  Split split;
  split.children.push_back(patch.Restrict(pivot, constant, slopes));
  split.children.push_back(residues.size() == 2 ? patch.Restrict(pivot, 1 - constant, slopes)
                                                : patch.Pin(factor));
  return split;
}

Split SplitByEasyFactor(const Patch& patch, int factor) {
  const Reduction& reduction = patch.open_factor(factor)->reduction;
  const std::vector<int> variables = reduction.Variables();
  if (variables.size() > 1) return SplitByHyperplane(patch, factor);
  return SplitByRoots(patch, variables[0], reduction.Roots(ResiduesOf(patch)), {factor});
}

// Uses the factors whose reductions have no other variables than these. Each way to split removes
// one of the variables from the reductions, or closes a factor.
std::optional<Split> SplitTogether(const Patch& patch, const std::vector<int>& variables,
                                   bool may_mix) {
  std::vector<int> factors;
  std::vector<const Reduction*> reductions;
  for (int k = 0; k < std::ssize(patch.sum().factors); ++k) {
    const Patch::Local* local = patch.open_factor(k);
    if (local == nullptr || !std::ranges::includes(variables, local->reduction.Variables()))
      continue;
    if (Difficulty(local->reduction, may_mix) <= 1) return SplitByEasyFactor(patch, k);
    if (factors.size() == variables.size()) continue;
    factors.push_back(k);
    reductions.push_back(&local->reduction);
  }
  const auto roots =
      factors.size() > 1 ? Eliminate(ResiduesOf(patch), reductions, variables) : std::nullopt;
  if (!roots) return std::nullopt;
  return SplitByRoots(patch, variables[0], *roots, factors);
}

}  // namespace

Split SplitPatch(const Patch& patch, bool may_mix) {
  const int factor = EasiestFactorOfLargestTerm(patch, may_mix);
  const Reduction& reduction = patch.open_factor(factor)->reduction;
  if (Difficulty(reduction, may_mix) <= 1) return SplitByEasyFactor(patch, factor);
  const std::vector<int> variables = reduction.Variables();
  if (ResiduesOf(patch).size() > kFewDigits) {
    if (std::optional<Split> split = SplitTogether(patch, variables, may_mix))
      return *std::move(split);
  }
  // Fixing a variable of the highest term brings the reduction closer to a linear one.
  return SplitByDigits(patch, {reduction.terms.back().first.powers()[0].variable, 0});
}

Split SplitByDigits(const Patch& patch, DigitsFrom from) {
  const uint64_t q = ResiduesOf(patch).size();
  const uint64_t end = q <= kFewDigits ? q : std::min(q, from.digit + kDigitsAtATime);
  Split split;
  for (Digit digit = from.digit; digit < end; ++digit)
    split.children.push_back(patch.Restrict(from.variable, digit));
  if (end < q) split.rest = {from.variable, end};
  return split;
}

}  // namespace polydisc::internal
