#include "search/internal/affine/affine_part.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

constexpr size_t kRowsPerChunk = 2048;
constexpr size_t kProductsBetweenLooks = 2048;  // At the clock.

}  // namespace

std::optional<AffinePart> AffinePart::Of(const AffineProblem& problem, UnreducedPart given,
                                         Workers& workers, const Budget& budget) {
  AffinePart part(problem, std::move(given));
  if (!part.Reduce(workers, budget)) return std::nullopt;
  part.CloseConstantRows();
  return part;
}

AffinePart::AffinePart(const AffineProblem& problem, UnreducedPart given)
    : problem_(&problem), given_(std::move(given)) {
  const Levels& levels = problem.levels();
  for (const std::vector<Element>& direction : given_.lattice.basis) {
    columns_.insert(columns_.end(), direction.begin(), direction.end());
    columns_.emplace_back();
  }
  columns_.insert(columns_.end(), given_.lattice.origin.begin(), given_.lattice.origin.end());
  columns_.push_back(levels.field().One());
  denominator_level_ = levels.Of(levels.ClearDenominators(absl::MakeSpan(columns_)));
}

bool AffinePart::Reduce(Workers& workers, const Budget& budget) {
  const Levels& levels = problem_->levels();
  const std::vector<int>& rows = given_.rows;
  std::atomic<bool> finished = true;
  const size_t width = dimension() + 1;
  const size_t rows_between_looks = 1 + kProductsBetweenLooks / columns_.size();
  digits_.resize(rows.size() * width);
  levels_.resize(rows.size());
  workers.ForEach((rows.size() + kRowsPerChunk - 1) / kRowsPerChunk, [&](size_t chunk) {
    std::vector<Element> local;
    std::vector<int64_t> own(width);
    for (size_t i = chunk * kRowsPerChunk; i < std::min(rows.size(), (chunk + 1) * kRowsPerChunk);
         ++i) {
      if (i % rows_between_looks == rows_between_looks - 1 && budget.OutOfTime()) finished = false;
      if (!finished) return;
      Localize(rows[i], local);
      for (size_t j = 0; j < width; ++j) own[j] = levels.Of(local[j]);
      const int64_t least = levels_[i] = std::ranges::min(own);
      if (least == kInfiniteLevel) continue;
      for (size_t j = 0; j < width; ++j)
        digits_[i * width + j] = own[j] == least ? levels.Leading(local[j], least) : 0;
      levels_[i] += problem_->offset(rows[i]) - denominator_level_;
    }
  });
  return finished;
}

void AffinePart::CloseConstantRows() {
  std::vector<int>& rows = given_.rows;
  const size_t width = dimension() + 1;
  TermCounts constant;
  size_t kept = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (levels_[i] == kInfiniteLevel) continue;  // The row is 0 all over the lattice.
    const Digit* const digits = &digits_[i * width];
    if (std::all_of(digits, digits + width - 1, [](Digit d) { return d == 0; })) {
      constant.Add(kind(i), levels_[i]);
      continue;
    }
    if (kept != i) std::copy_n(digits, width, &digits_[kept * width]);
    levels_[kept] = levels_[i];
    rows[kept++] = rows[i];
  }
  given_.fixed += constant.Total(problem_->kinds());
  rows.resize(kept);
  levels_.resize(kept);
  digits_.resize(kept * width);
}

void AffinePart::Localize(int row, std::vector<Element>& local) const {
  const size_t height = problem_->unknowns() + 1;
  local.resize(dimension() + 1);
  for (size_t j = 0; j < local.size(); ++j)
    local[j] =
        problem_->entries().Dot(row, absl::MakeConstSpan(columns_).subspan(j * height, height));
}

std::vector<Polynomial> AffinePart::LocalRows(const Budget& budget) const {
  const Levels& levels = problem_->levels();
  std::vector<Polynomial> polynomials;
  polynomials.reserve(rows().size());
  std::vector<Element> local;
  for (size_t i = 0; i < rows().size(); ++i) {
    if (budget.OutOfTime()) return {};
    Localize(rows()[i], local);
    polynomials.push_back(
        Polynomial::Affine(levels.field(), absl::MakeSpan(local).first(dimension()), local.back()) *
        levels.Power(problem_->offset(rows()[i]) - denominator_level_ - levels_[i]));
  }
  return polynomials;
}

Hyperplanes AffinePart::Weigh(const CostScale& scale) const {
  Hyperplanes hyperplanes{dimension(), digits_, {}};
  const double log2_unit = scale.Value(1).Log2();
  absl::flat_hash_map<std::pair<int, int64_t>, Cost> known;
  for (size_t i = 0; i < rows().size(); ++i) {
    const auto [entry, added] = known.try_emplace({kind(i), levels_[i]}, 0);
    // A size far below the unit may be a very long fraction, and 0 is always low enough.
    if (added && Log2Size(i) > log2_unit - 2) entry->second = scale.Below(Size(i));
    hyperplanes.weights.push_back(entry->second);
  }
  return hyperplanes;
}

std::vector<Element> AffinePart::Vertex(const Budget& budget) const {
  std::vector<std::pair<double, int>> order;
  order.reserve(rows().size());
  for (size_t i = 0; i < rows().size(); ++i) order.emplace_back(Log2Size(i), -rows()[i]);
  std::ranges::make_heap(order);
  Echelon echelon(problem_->levels(), dimension(), Echelon::Over::kIntegers);
  std::vector<Element> local;
  for (; !order.empty() && !echelon.directions().empty() && !budget.OutOfTime(); order.pop_back()) {
    std::ranges::pop_heap(order);
    Localize(-order.back().second, local);
    echelon.Add(local);
  }
  return given_.lattice.At(echelon.point());
}

UnreducedPart AffinePart::Restrict(absl::Span<const Congruence> congruences) const {
  UnreducedPart given = given_;
  given.lattice.Restrict(problem_->levels().field(), congruences);
  return given;
}

UnreducedPart AffinePart::Restrict(const ResidueSubspace& subspace) const {
  const ResidueField& residues = problem_->levels().field().residue_field();
  const int k = dimension();
  std::vector<Congruence> congruences;
  for (size_t first = 0; first < subspace.equations.size(); first += k + 1) {
    const Digit* equation = &subspace.equations[first];
    // The first non-zero slope is 1. Solving for that unknown gives a congruence.
    const auto pivot = static_cast<int>(std::find(equation, equation + k, 1) - equation);
    congruences.push_back({pivot, residues.Negate(equation[k])});
    for (int j = pivot + 1; j < k; ++j) {
      if (equation[j] != 0) congruences.back().slopes.emplace_back(j, residues.Negate(equation[j]));
    }
  }
  UnreducedPart given = Restrict(congruences);
  given.rows.clear();
  TermCounts pinned;
  for (size_t i = 0; i < rows().size(); ++i) {
    if (subspace.pinned[i]) {
      pinned.Add(kind(i), levels_[i]);
    } else {
      given.rows.push_back(rows()[i]);
    }
  }
  given.fixed += pinned.Total(problem_->kinds());
  return given;
}

int64_t AffinePart::Bytes() const {
  return 2000 + std::ssize(rows()) * 16 * (dimension() + 2) + 128 * std::ssize(columns_);
}

}  // namespace polydisc::internal
