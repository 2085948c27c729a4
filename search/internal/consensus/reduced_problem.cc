#include "search/internal/consensus/reduced_problem.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

constexpr int kRowsSampledForScale = 256;

// Columns that agree to more digits than this are left to the general solver.
constexpr int kMostChanges = 64;

// The first words modulo p. False if there are none, or if all are multiples of p.
bool ReduceWords(absl::Span<const int64_t> words, uint64_t p, std::vector<Digit>& digits) {
  if (words.empty()) return false;
  // The quotient from this reciprocal is right, or one too small.
  const uint64_t reciprocal = UINT64_MAX / p;
  Digit any = 0;
  for (size_t j = 0; j < digits.size(); ++j) {
    const auto size = static_cast<uint64_t>(std::abs(words[j]));
    uint64_t rest = size - static_cast<uint64_t>((__uint128_t{size} * reciprocal) >> 64) * p;
    rest = std::min(rest, rest - p);
    any |= digits[j] = words[j] < 0 && rest != 0 ? p - rest : rest;
  }
  return any != 0;
}

}  // namespace

ReducedProblem::ReducedProblem(const AffineProblem& given)
    : given_(&given), slopes_(given.levels().field().residue_field(), 0, 0) {
  change_.origin.resize(given.unknowns());
  change_.basis.assign(given.unknowns(), change_.origin);
  for (int j = 0; j < given.unknowns(); ++j) change_.basis[j][j] = given.levels().field().One();
}

std::optional<ReducedProblem> ReducedProblem::Of(const AffineProblem& given, Workers& workers,
                                                 const Budget& budget) {
  const Field& field = given.levels().field();
  ReducedProblem reduced(given);
  std::vector<std::vector<Element>>& basis = reduced.change_.basis;
  if (reduced.ScaleUnknowns() && !reduced.Rewrite(budget)) return std::nullopt;
  for (int round = 0; round <= kMostChanges && !budget.OutOfTime(); ++round) {
    reduced.FindDigits(workers);
    const ResidueRows digits = reduced.Digits();
    ResidueKernel kernel(digits.field, digits.unknowns);
    for (size_t i = 0; i < reduced.sloped_.size() && !kernel.directions().empty(); ++i) {
      if (budget.OutOfTime()) return std::nullopt;
      kernel.Add(digits.slopes.Digits(reduced.sloped_[i]));
    }
    if (kernel.directions().empty()) return reduced;

    std::optional<std::vector<int>> dependent = std::vector<int>();
    if (round == 0) dependent = DependentUnknowns(given, budget);
    if (!dependent || dependent->size() == basis.size()) return std::nullopt;
    for (const int j : *dependent) basis[j].clear();
    std::erase(basis, std::vector<Element>());
    // Along a direction of the kernel each row changes by a multiple of pi, so the direction can be
    // divided by pi. It replaces its own free unknown, which no other such direction involves.
    for (size_t k = 0; k < kernel.directions().size() && dependent->empty(); ++k) {
      std::vector<Element> direction(given.unknowns());
      for (size_t j = 0; j < basis.size(); ++j) {
        AddMultiple(direction,
                    field.FromDigit(kernel.directions()[k][j]) * given.levels().Power(-1),
                    basis[j]);
      }
      basis[kernel.free_unknowns()[k]] = std::move(direction);
    }
    if (!reduced.Rewrite(budget)) return std::nullopt;
  }
  return std::nullopt;
}

// Scales each unknown so that its slopes are mostly of one size with the others'. A few large ones
// are ignored: scaling for those would leave every other row with the digit 0.
bool ReducedProblem::ScaleUnknowns() {
  const Levels& levels = given_->levels();
  std::vector<int64_t> usual(given_->unknowns());
  for (int j = 0; j < given_->unknowns(); ++j) {
    std::vector<int64_t> seen;
    for (int i = 0; i < given_->rows(); i += 1 + given_->rows() / kRowsSampledForScale) {
      if (const Element slope = given_->entries().at(i, j); !slope.is_zero())
        seen.push_back(levels.Of(slope) + given_->offset(i));
    }
    std::ranges::sort(seen);
    if (seen.size() >= 8) usual[j] = seen[seen.size() / 8];
  }
  if (std::ranges::count(usual, usual[0]) == std::ssize(usual)) return false;
  for (int j = 0; j < given_->unknowns(); ++j) change_.basis[j][j] = levels.Power(-usual[j]);
  return true;
}

bool ReducedProblem::Rewrite(const Budget& budget) {
  const int n = static_cast<int>(change_.basis.size());
  std::vector<std::vector<int>> supports(n);
  for (int k = 0; k < n; ++k) {
    for (int j = 0; j < given_->unknowns(); ++j) {
      if (!change_.basis[k][j].is_zero()) supports[k].push_back(j);
    }
  }
  changed_ = std::make_unique<AffineProblem>(given_->levels().field(), n);
  changed_->Reserve(given_->rows());
  std::vector<Element> row;
  for (int i = 0; i < given_->rows(); ++i) {
    if (budget.OutOfTime()) return false;
    const std::vector<Element> old = given_->entries().row(i);
    row.assign(n, Element());
    for (int k = 0; k < n; ++k) {
      for (const int j : supports[k]) row[k].AddProduct(old[j], change_.basis[k][j]);
    }
    row.push_back(old.back());
    const int kind = given_->kind(i);
    if (!changed_
             ->AddRow(row, given_->kinds().weight(kind), given_->kinds().power(kind),
                      given_->offset(i))
             .ok())
      return false;
  }
  return true;
}

void ReducedProblem::FindDigits(Workers& workers) {
  const Levels& levels = problem().levels();
  const int n = unknowns();
  const uint64_t p = levels.field().residue_field().prime();
  stored_levels_.resize(problem().rows());
  slopes_ = ResidueVectors(levels.field().residue_field(), problem().rows(), n);
  workers.ForRanges(problem().rows(), [&](size_t begin, size_t end) {
    std::vector<int64_t> own(n);
    std::vector<Digit> digits(n);
    for (auto i = static_cast<int>(begin); std::cmp_less(i, end); ++i) {
      // Over Q_p the entries are integers, and in most rows one of them is no multiple of p.
      if (levels.field().is_q_p() && ReduceWords(problem().entries().words(i), p, digits)) {
        stored_levels_[i] = 0;
      } else {
        const std::vector<Element> row = problem().entries().row(i);
        for (int j = 0; j < n; ++j) own[j] = levels.Of(row[j]);
        const int64_t least = stored_levels_[i] = std::ranges::min(own);
        if (least == kInfiniteLevel) continue;
        for (int j = 0; j < n; ++j) digits[j] = own[j] == least ? levels.Leading(row[j], least) : 0;
      }
      slopes_.PutAll(i, digits);
    }
  });
  sloped_ = problem().AllRows();
  std::erase_if(sloped_, [&](int i) { return stored_levels_[i] == kInfiniteLevel; });
}

Residual ReducedProblem::ResidualOf(int row, const Element& value, int64_t scale) const {
  if (value.is_zero()) return {};
  const int64_t level = problem().levels().Of(value);
  return {level - scale - stored_levels_[row], problem().levels().Leading(value, level)};
}

}  // namespace polydisc::internal
