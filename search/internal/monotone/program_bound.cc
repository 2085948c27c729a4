#include "search/internal/monotone/program_bound.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/monotone/operands.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {
namespace {

// Fewer than 2^6 choices of digits are as quickly made exactly. Each zero that words find costs an
// exact part, so they should be expected to find at most 2^6 too.
constexpr double kLog2LeastForWords = 6;
constexpr double kLog2MostZeros = 6;

// A zero is not written out further than it takes to make the atoms as small as 2^-100,000.
constexpr double kLog2SmallestAtom = -1e5;

// Each atom is tried by evaluating the whole objective.
constexpr size_t kMostAtomsToTry = 256;

// Words try this many choices of digits in about a second.
constexpr double kLog2MostForTrial = 30;

// The atoms as the terms of a sum, which is what a Part keeps track of.
FactoredSum SumOfItsAtoms(const Program& program, const Budget& budget) {
  std::vector<AbsoluteTerm> terms(program.atoms.size());
  for (size_t t = 0; t < terms.size(); ++t) terms[t].factors.push_back({program.atoms[t]});
  return FactoredSum::Of(program.field, program.dimension, terms, budget);
}

}  // namespace

ProgramBound::ProgramBound(const Program& program, const Encloser& encloser, Accuracy accuracy,
                           const Budget& budget)
    : program_(program),
      encloser_(encloser),
      accuracy_(std::move(accuracy)),
      starts_(OperandStarts(program)),
      atoms_(SumOfItsAtoms(program, budget)),
      may_mix_(MayMix(atoms_)) {}

// How small the atoms must get depends on the functions around them, so it tries more digits
// until the loss is near enough to its limit. No loss is near minus infinity.
std::vector<Element> ProgramBound::Lift(const Part& part, const HenselSystem& system,
                                        const Real& limit, const Budget& budget) const {
  const auto is_enough = [&](const std::vector<Element>& point) {
    return !limit.is_finite() || Loss(point) - limit <= accuracy_.tolerance / 2;
  };
  for (Real small = accuracy_.tolerance;; small = small.Pow(3)) {
    std::vector<Element> point =
        LiftZero(part, system, small, accuracy_.precision, budget, is_enough);
    if (is_enough(point) || small.Log2() < kLog2SmallestAtom || budget.OutOfTime()) return point;
  }
}

Plan ProgramBound::Choose(const OpenPart& open, Findings& findings) const {
  Plan plan{EasiestFactor(open.part, open.outlook.next, may_mix_)};
  ChooseWords(open, findings, plan);
  // A cover closes one atom at a time, so it makes a part for each. With many atoms and few
  // variables, trying every digit makes fewer parts.
  const auto q = static_cast<double>(program_.field.residue_field().size());
  const auto count = static_cast<double>(open.outlook.needed.size());
  if (count < 8 + 2 * program_.dimension || std::pow(q, program_.dimension) > count * count)
    plan.cover = FindCover(open.part, plan.factor, may_mix_);
  return plan;
}

// An open atom is fatal if the objective reaches the ceiling wherever that atom has its supremum.
// In a maximum they mostly all are. Any better point is then a zero of all their reductions, and
// words find those far sooner than splitting on one atom at a time.
//
// A maximum with unequal weights may have too few fatal atoms until a good point is known. Words
// are then tried on its heaviest atoms, about one for each variable. At any point that they do not
// find, one of those has its supremum, which gives the rest of the part a higher bound.
void ProgramBound::ChooseWords(const OpenPart& open, Findings& findings, Plan& plan) const {
  const auto& [part, steps, outlook] = open;
  const int n = program_.dimension;
  const double digits = std::log2(program_.field.residue_field().size());
  if (n * digits < kLog2LeastForWords || !WordSum::Fits(program_.field, 1, 1, 1) ||
      outlook.needed.size() > kMostAtomsToTry || !outlook.bound.is_finite())
    return;
  std::vector<std::pair<Real, int>> bounds;
  for (const int atom : outlook.needed) {
    Real bound = LeastWithSupremum(part, atom);
    if (bound.is_exact() && bound > outlook.bound) bounds.emplace_back(std::move(bound), atom);
  }
  // Few atoms leave too many zeros, and linear ones are best split by their hyperplanes.
  const auto take_from = [&](const auto& is_taken) {
    bool linear = true;
    plan.fatal.clear();
    for (const auto& [bound, atom] : bounds) {
      if (!is_taken(bound)) continue;
      plan.fatal.push_back(atom);
      linear &= part.open_factor(EasiestFactor(part, atom, may_mix_))->reduction.degree() == 1;
    }
    plan.in_words =
        !linear && static_cast<double>(n - std::ssize(plan.fatal)) * digits <= kLog2MostZeros;
    return plan.in_words;
  };
  if (take_from([&](const Real& bound) { return findings.Dismiss(bound); }) ||
      program_.code.back().op != Op::kMax || n * digits > kLog2MostForTrial || bounds.empty())
    return;
  std::vector<std::pair<Real, int>> heaviest = bounds;
  std::ranges::sort(heaviest, std::greater());
  const Real& rest = heaviest[std::min<size_t>(n, heaviest.size()) - 1].first;
  if (take_from([&](const Real& bound) { return bound >= rest; })) plan.bound_of_rest = rest;
}

absl::StatusOr<Certificate> ProgramBound::Search(const Polydisc& region, const Certificate& known,
                                                 Resources& resources) const {
  const auto parts = std::make_shared<const MinimumSearch>(*this, region, accuracy_);
  BranchAndBound search(
      {known.point, Loss(known.point)},
      [&](const std::vector<Element>& point) { return Loss(point); }, accuracy_.tolerance,
      resources, known.lower_bound);
  search.Record(program_.field, [&](Digest& digest) {
    digest.Add("program").Add(region.ToString());
    for (const Instruction step : program_.code)
      digest.Add(std::to_string(static_cast<int>(step.op))).Add(std::to_string(step.index));
    for (const Program::Constant& constant : program_.constants)
      digest.Add(constant.exact.ToString());
    for (const Polynomial& f : program_.atoms) digest.Add(f.ToString());
  });
  search.Do([&](Findings& findings) {
    parts->Examine(Part::Of(atoms_, region, resources.budget), 0, findings);
  });
  search.Run();
  return search.Finish();
}

}  // namespace polydisc::internal
