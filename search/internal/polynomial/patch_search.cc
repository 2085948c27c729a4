#include "search/internal/polynomial/patch_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/patch_words.h"
#include "search/internal/words/word_search.h"

namespace polydisc::internal {
namespace {

// Trying 2^22 choices of digits in machine words takes about as long as a few exact patches.
constexpr double kLog2QuickSweep = 22;

}  // namespace

PatchSearch::PatchSearch(const FactoredSum& sum, Polydisc region, Real tolerance, int precision)
    : sum_(sum),
      region_(std::move(region)),
      tolerance_(std::move(tolerance)),
      precision_(precision),
      may_mix_(MayMix(sum)),
      has_links_(std::ranges::any_of(sum.terms, &FactoredSum::Term::is_link)) {}

void PatchSearch::Offer(std::vector<Element> point, Findings& findings) const {
  Real loss = sum_.Loss(point);
  if (loss < findings.best_loss() && region_.Contains(Polydisc::Point(sum_.levels.field(), point)))
    findings.Offer(std::move(point), std::move(loss));
}

std::vector<Element> PatchSearch::Lift(const Patch& patch, const Budget& budget) const {
  const HenselSystem system = FindHenselSystem(patch, patch.open_terms(), budget);
  return system.factors.empty() ? patch.At(std::vector<Element>(sum_.dimension))
                                : LiftZero(patch, system, tolerance_, precision_, budget);
}

void PatchSearch::Examine(std::optional<Patch> made, Findings& findings) const {
  if (!made || findings.budget().OutOfTime()) return findings.SetAside();
  Patch& patch = *made;
  findings.CountNode();
  if (findings.Dismiss(patch.bound())) return;
  if (const auto loss = patch.LossAtOrigin((findings.best_loss() - patch.bound()).Log2());
      loss && *loss < findings.best_loss()) {
    Offer(patch.At(std::vector<Element>(sum_.dimension)), findings);
    if (findings.Dismiss(patch.bound())) return;
  }
  auto shared = std::make_shared<const Patch>(std::move(patch));
  if (FindHenselSystem(*shared, shared->open_terms(), findings.budget()).covers_all) {
    findings.Attain(shared->bound(),
                    [this, shared](const Budget& budget) { return Lift(*shared, budget); });
  } else {
    Queue(std::move(shared), std::nullopt, findings);
  }
}

void PatchSearch::Queue(SharedPatch patch, std::optional<DigitsFrom> rest,
                        Findings& findings) const {
  const Patch& own = *patch;
  // A patch whose split is only partly done gets a slightly higher tie-break. So its remaining
  // digits wait for the children that it has already.
  findings.Add(MakeTask(findings, own.Bytes(),
                        [this, patch = std::move(patch), rest](Findings& later) {
                          Expand(patch, rest, later);
                        }),
               own.bound(), own.log2_open() + (rest ? 1e-6 : 0));
}

void PatchSearch::Expand(const SharedPatch& patch, std::optional<DigitsFrom> rest,
                         Findings& findings) const {
  if (findings.should_guess()) {
    Offer(Lift(*patch, findings.budget()), findings);
    if (const auto guess = GuessPoint(*patch)) Offer(*guess, findings);
  }
  std::optional<Cover> cover;
  if (!rest) {
    const int factor = EasiestFactor(*patch, ChooseTerm(*patch, findings.budget()), may_mix_);
    cover = FindCover(*patch, factor, may_mix_);
    if (SuitsWords(*patch, factor, cover.has_value()) && HandToWords(patch, findings)) return;
    rest = FirstDigits(*patch, factor);
  }
  Split split = cover ? SplitByCover(*patch, *cover, findings.budget())
                      : SplitByDigits(*patch, *rest, findings.budget());
  for (std::optional<Patch>& child : split.children) Examine(std::move(child), findings);
  if (split.rest) Queue(patch, split.rest, findings);
}

// The largest open term. But a link waits while the other terms can still raise the bound, since
// splitting on it goes through the very digits that the change of variables is there to avoid.
int PatchSearch::ChooseTerm(const Patch& patch, const Budget& budget) const {
  const auto largest = [&](const std::vector<int>& terms) {
    return std::ranges::max(terms, {}, [&](int t) { return patch.Log2Supremum(t); });
  };
  if (has_links_) {
    std::vector<int> others = patch.open_terms();
    std::erase_if(others, [this](int t) { return sum_.terms[t].is_link; });
    if (!FindHenselSystem(patch, others, budget).covers_all &&
        patch.Log2Supremum(largest(others)) > tolerance_.Log2())
      return largest(others);
  }
  return largest(patch.open_terms());
}

// The search in words tries digits a thousand times as fast, but cannot factor a reduction or solve
// for its zeros. So a patch that has a Cover stays here if the reduction is not linear and has
// several variables, or if the cover saves going through very many digits.
bool PatchSearch::SuitsWords(const Patch& patch, int factor, bool has_cover) const {
  const Field& field = sum_.levels.field();
  const auto terms = static_cast<int>(patch.open_terms().size());
  if (has_links_ || sum_.dimension < 3 || terms < 2 || !WordSum::Fits(field, 1, 1, 1)) return false;
  if (!has_cover) return true;
  const Reduction& reduction = patch.open_factor(factor)->reduction;
  if (terms < 4 || (reduction.degree() > 1 && reduction.Variables().size() > 1)) return false;
  const auto p = static_cast<double>(field.residue_field().prime());
  if (sum_.dimension * std::log2(p) <= kLog2QuickSweep && p <= 2 * terms) return true;
  for (int k = 0; k < std::ssize(sum_.factors); ++k) {
    if (patch.open_factor(k) != nullptr && patch.open_factor(k)->reduction.degree() > 1)
      return false;
  }
  return LinearTermsSuitWords(field, terms, sum_.dimension);
}

bool PatchSearch::HandToWords(const SharedPatch& patch, Findings& findings) const {
  const auto resume = [this, patch](const Lattice& lattice, const Real& bound, Findings& own) {
    // A word holds only so many digits, and they often run out at a common zero of the factors. If
    // that is a simple fraction, offering it may rule the cell out before the polynomials have to
    // be rewritten on it.
    if (const auto guess = GuessPoint(*patch, lattice)) Offer(*guess, own);
    if (!own.Dismiss(bound)) Examine(patch->Restrict(lattice, own.budget()), own);
  };
  const auto lift = [this, patch](const Lattice& lattice, const Budget& budget) {
    const std::optional<Patch> smaller = patch->Restrict(lattice, budget);
    return smaller ? Lift(*smaller, budget) : patch->At(lattice.origin);
  };
  return SearchPatchInWords(*patch, resume, lift, findings);
}

}  // namespace polydisc::internal
