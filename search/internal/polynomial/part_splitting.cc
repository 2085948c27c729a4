#include "search/internal/polynomial/part_splitting.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "search/internal/words/dense_monomials.h"

namespace polydisc::internal {
namespace {

// Up to this many digits are enumerated at once. Of more, a few are taken at a time.
constexpr uint64_t kFewDigits = 32;
constexpr uint64_t kDigitsAtATime = 4;

// Trying this many choices of digits for a reduction's variables is about as quick as factoring it.
constexpr double kFewPoints = 200;

const ResidueField& ResiduesOf(const Part& part) {
  return part.sum().levels.field().residue_field();
}

// Roots in one variable are easiest, then hyperplanes, then low degrees.
int Difficulty(const Reduction& reduction, bool may_mix) {
  if (reduction.Variables().size() == 1) return 0;
  return reduction.degree() == 1 && may_mix ? 1 : 1 + reduction.degree();
}

// Covers the common zeros of the open factors whose reductions have no other variables than these.
// Each child makes progress: it fixes the digit of the first variable, or pins one of the factors.
std::optional<Cover> CoverTogether(const Part& part, const std::vector<int>& variables,
                                   bool may_mix) {
  std::vector<int> factors;
  std::vector<const Reduction*> reductions;
  for (int k = 0; k < std::ssize(part.sum().factors); ++k) {
    const Part::Local* local = part.open_factor(k);
    if (local == nullptr || !std::ranges::includes(variables, local->reduction.Variables()))
      continue;
    if (Difficulty(local->reduction, may_mix) <= 1) return CoverAlone(part, k, may_mix);
    if (factors.size() == variables.size()) continue;
    factors.push_back(k);
    reductions.push_back(&local->reduction);
  }
  const auto roots =
      factors.size() > 1 ? Eliminate(ResiduesOf(part), reductions, variables) : std::nullopt;
  if (!roots) return std::nullopt;
  return Cover{FixDigit(variables[0], *roots), std::move(factors)};
}

}  // namespace

std::optional<Cover> CoverAlone(const Part& part, int factor, bool may_mix) {
  auto hyperplanes = CoverZeros(ResiduesOf(part), part.open_factor(factor)->reduction);
  const auto mixes = [](const Congruence& hyperplane) { return !hyperplane.slopes.empty(); };
  if (!hyperplanes || (!may_mix && std::ranges::any_of(*hyperplanes, mixes))) return std::nullopt;
  return Cover{*std::move(hyperplanes), {factor}};
}

std::optional<Cover> FindCover(const Part& part, int factor, bool may_mix) {
  const Part::Local& local = *part.open_factor(factor);
  const std::vector<int> variables = local.reduction.Variables();
  const uint64_t q = ResiduesOf(part).size();
  // A zero of a reduction is smooth if the gradient there is not 0, and singular otherwise. Fixing
  // the digits of a smooth zero raises the level and leaves a linear reduction. So one that is
  // still not linear after its level rose points to singular zeros. Their number can multiply by q
  // with each digit, so it is factored however small q is.
  if (Difficulty(local.reduction, may_mix) <= 1 || local.has_fallen ||
      std::pow(q, variables.size()) > kFewPoints) {
    if (std::optional<Cover> cover = CoverAlone(part, factor, may_mix)) return cover;
  }
  return q > kFewDigits ? CoverTogether(part, variables, may_mix) : std::nullopt;
}

bool MayMix(const FactoredSum& sum) {
  int degree = 0;
  for (const Polynomial& f : sum.factors) degree = std::max(degree, f.degree());
  return DenseMonomials::Count(sum.dimension, degree) <= 1000;
}

int EasiestFactor(const Part& part, int term, bool may_mix) {
  std::pair<int, int> easiest = {INT_MAX, -1};
  for (const auto& [factor, power] : part.sum().terms[term].powers) {
    if (const Part::Local* local = part.open_factor(factor))
      easiest = std::min(easiest, {Difficulty(local->reduction, may_mix), factor});
  }
  return easiest.second;
}

DigitsFrom FirstDigits(const Part& part, int factor) {
  return {part.open_factor(factor)->reduction.terms.back().first.powers()[0].variable};
}

Split SplitByCover(const Part& part, const Cover& cover, const Budget& budget) {
  const std::vector<Congruence>& hyperplanes = cover.hyperplanes;
  const uint64_t q = ResiduesOf(part).size();
  const auto is_parallel = [&](const Congruence& other) {
    return other.variable == hyperplanes[0].variable && other.slopes == hyperplanes[0].slopes;
  };
  Split split;
  // If the hyperplanes are parallel and leave at most one digit over, a child for that digit is
  // better than a pinned copy: it is no more parts, and a smaller one.
  if (hyperplanes.size() + 1 >= q && std::ranges::all_of(hyperplanes, is_parallel)) {
    for (Congruence each = {hyperplanes[0].variable, 0, hyperplanes[0].slopes}; each.digit < q;
         ++each.digit)
      split.children.push_back(part.Restrict(each, budget));
    return split;
  }
  for (const Congruence& hyperplane : hyperplanes)
    split.children.push_back(part.Restrict(hyperplane, budget));
  for (const int factor : cover.pins) split.children.emplace_back(part.Pin(factor));
  return split;
}

Split SplitByDigits(const Part& part, DigitsFrom from, const Budget& budget) {
  const uint64_t q = ResiduesOf(part).size();
  const uint64_t end = q <= kFewDigits ? q : std::min(q, from.digit + kDigitsAtATime);
  Split split;
  for (Digit digit = from.digit; digit < end; ++digit)
    split.children.push_back(part.Restrict({from.variable, digit}, budget));
  if (end < q) split.rest = {from.variable, end};
  return split;
}

}  // namespace polydisc::internal
