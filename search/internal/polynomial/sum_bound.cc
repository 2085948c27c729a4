#include "search/internal/polynomial/sum_bound.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/internal/words/word_search.h"

namespace polydisc::internal {
namespace {

// Trying 2^22 choices of digits in machine words takes about as long as a few exact parts.
constexpr double kLog2QuickSweep = 22;

}  // namespace

SumBound::SumBound(const FactoredSum& sum, Accuracy accuracy)
    : sum_(sum),
      accuracy_(std::move(accuracy)),
      may_mix_(MayMix(sum)),
      has_links_(std::ranges::any_of(sum.terms, &FactoredSum::Term::is_link)) {}

bool SumBound::OriginMayBeat(const Part& part, const Real& loss) const {
  const std::optional<Real> own = part.LossAtOrigin((loss - part.bound()).Log2());
  return own && *own < loss;
}

std::vector<Element> SumBound::Lift(const Part& part, const HenselSystem& system,
                                    const Real& /*limit*/, const Budget& budget) const {
  return LiftZero(part, system, accuracy_.tolerance, accuracy_.precision, budget);
}

Plan SumBound::Choose(const OpenPart& open, Findings& findings) const {
  Plan plan{EasiestFactor(open.part, ChooseTerm(open.part, findings.budget()), may_mix_)};
  plan.cover = FindCover(open.part, plan.factor, may_mix_);
  plan.in_words = SuitsWords(open.part, plan.factor, plan.cover.has_value());
  return plan;
}

// The largest open term. But a link waits while the other terms can still raise the bound, since
// splitting on it goes through the very digits that the change of variables is there to avoid.
int SumBound::ChooseTerm(const Part& part, const Budget& budget) const {
  const auto largest = [&](const std::vector<int>& terms) {
    return std::ranges::max(terms, {}, [&](int t) { return part.Log2Supremum(t); });
  };
  if (has_links_) {
    std::vector<int> others = part.open_terms();
    std::erase_if(others, [this](int t) { return sum_.terms[t].is_link; });
    if (!FindHenselSystem(part, others, budget).covers_all &&
        part.Log2Supremum(largest(others)) > accuracy_.tolerance.Log2())
      return largest(others);
  }
  return largest(part.open_terms());
}

// The search in words tries digits a thousand times as fast, but cannot factor a reduction or solve
// for its zeros. So a part that has a Cover stays here if the reduction is not linear and has
// several variables, or if the cover saves going through very many digits.
bool SumBound::SuitsWords(const Part& part, int factor, bool has_cover) const {
  const Field& field = sum_.levels.field();
  const auto terms = static_cast<int>(part.open_terms().size());
  if (has_links_ || sum_.dimension < 3 || terms < 2 || !WordSum::Fits(field, 1, 1, 1)) return false;
  if (!has_cover) return true;
  const Reduction& reduction = part.open_factor(factor)->reduction;
  if (terms < 4 || (reduction.degree() > 1 && reduction.Variables().size() > 1)) return false;
  const auto p = static_cast<double>(field.residue_field().prime());
  if (sum_.dimension * std::log2(p) <= kLog2QuickSweep && p <= 2 * terms) return true;
  for (int k = 0; k < std::ssize(sum_.factors); ++k) {
    if (part.open_factor(k) != nullptr && part.open_factor(k)->reduction.degree() > 1) return false;
  }
  return LinearTermsSuitWords(field, terms, sum_.dimension);
}

}  // namespace polydisc::internal
