#include "search/internal/words/residue_space.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// A space of up to 2^8 points is swept at once, and one past 2^60 never.
constexpr double kLog2SmallSpace = 8;
constexpr double kLog2LargestSweep = 60;

// Shells take longer for each point than the sweep, so they end at this share of the space.
constexpr double kShareInShells = 1.0 / 8;

// Making a part takes about as long as sweeping 2^13 points.
constexpr double kLog2PointsPerPart = 13;

// Calls visit(row) for each open row of a term.
template <typename Visit>
void ForEachOpenRow(const WordSum& sum, const WordPart& part, int term, const Visit& visit) {
  for (const auto& [row, power] : sum.terms()[term].powers) {
    if (part.places[row] != WordPart::kClosed) visit(row);
  }
}

// The term's open row, if it has just one and that is linear; or -1.
int LinearRow(const WordSum& sum, const WordPart& part, int term) {
  int found = -1;
  int count = 0;
  ForEachOpenRow(sum, part, term, [&](int row) { count += 1, found = row; });
  return count == 1 && part.linear[part.places[found]] != 0 ? found : -1;
}

// Linear reductions as a matrix, with a lane for each row, and a column for the constant and for
// each variable. Below the rows is an identity matrix, which records the column operations: a
// column is the change of the rows along the direction that its lanes from rows.size() on give.
class Columns {
 public:
  Columns(const WordSum& sum, const WordPart& part, const std::vector<int>& rows)
      : rows_(static_cast<int>(rows.size())),
        variables_(sum.monomials().variables()),
        packing_(sum.p(), rows_ + variables_),
        table_(packing_.Zeros(variables_ + 1)) {
    const Packing packing = packing_;  // A copy, which the stores below cannot alias.
    for (int lane = 0; lane < rows_; ++lane) {
      const uint8_t* const reduction = sum.Reduction(part, rows[lane]);
      for (int i = 0, n = variables_; i <= n; ++i)
        packing.Put(&table_[i * packing.words()], lane, reduction[i]);
    }
    for (int j = 0; j < variables_; ++j) packing.Put(column(j), rows_ + j, 1);
  }

  // Gaussian elimination, from the first column on, with pivots in the first `lanes` lanes. Returns
  // the columns that have one. Each of the others ends as 0 in those lanes.
  std::vector<int> Eliminate(int lanes) {
    std::vector<int> independent;
    for (int j = 0; j < variables_; ++j) {
      int pivot = 0;
      while (pivot < lanes && packing_.Get(column(j), pivot) == 0) ++pivot;
      if (pivot == lanes) continue;
      independent.push_back(j);
      packing_.MakeOne(column(j), pivot);
      for (int later = j + 1; later < variables_; ++later)
        packing_.Clear(column(later), pivot, column(j));
    }
    return independent;
  }

  const Packing& packing() const { return packing_; }
  uint64_t* column(int j) { return &table_[(j + 1) * packing_.words()]; }
  std::vector<uint64_t> constants() { return {table_.data(), column(0)}; }

 private:
  int rows_;
  int variables_;
  Packing packing_;
  std::vector<uint64_t> table_;
};

// The heavy terms are the first this many of part.open_terms.
int CountHeavyTerms(const WordSum& sum, const WordPart& part) {
  Cost light = 0;
  for (const int t : part.open_terms) {
    const auto& powers = sum.terms()[t].powers;
    for (size_t k = 0; k < powers.size() && part.sizes[t] > light; ++k) {
      if (part.places[powers[k].first] != WordPart::kClosed)
        light = std::max(light, sum.Lowered(part.sizes[t], t, k));
    }
  }
  return static_cast<int>(
      std::ranges::count_if(part.open_terms, [&](int t) { return part.sizes[t] > light; }));
}

}  // namespace

bool AllOpenRowsCanVanish(const WordSum& sum, const WordPart& part) {
  if (std::ssize(part.linear) > sum.monomials().variables() ||
      std::ranges::count(part.linear, 0) > 0)
    return false;
  std::vector<int> rows;
  for (int row = 0; row < std::ssize(part.places); ++row) {
    if (part.places[row] != WordPart::kClosed) rows.push_back(row);
  }
  return Columns(sum, part, rows).Eliminate(static_cast<int>(rows.size())).size() == rows.size();
}

ResidueSpace::ResidueSpace(const WordSum& sum, const WordPart& part) : sum_(sum), part_(part) {
  const int heavy = CountHeavyTerms(sum, part);
  linear_ = std::all_of(part.open_terms.begin(), part.open_terms.begin() + heavy,
                        [&](int t) { return LinearRow(sum, part, t) >= 0; });
  if (linear_) {
    ChooseLinear(heavy);
  } else {
    ChooseNonlinear(heavy);
  }
}

// Elimination on the heavy lanes finds the variables that get a digit: those whose columns have a
// pivot. Each other column has become a direction along which no heavy reduction changes. A child
// has to contain all of that direction, so its entries are the slopes of the congruences. A lighter
// term that does change along it is not settled in the child, and gets the weight 0.
void ResidueSpace::ChooseLinear(int heavy) {
  std::vector<int> rows;
  for (const int t : part_.open_terms) {
    if (const int row = LinearRow(sum_, part_, t); row >= 0) {
      rows.push_back(row);
      lanes_.push_back(t);
      weights_.push_back(part_.sizes[t]);
    }
  }
  const int lanes = static_cast<int>(rows.size());
  Columns columns(sum_, part_, rows);
  const Packing& packing = columns.packing();
  const std::vector<int> independent = columns.Eliminate(heavy);
  std::vector<uint64_t> generators;
  for (int j = 0; j < sum_.monomials().variables(); ++j) {
    const uint64_t* const column = columns.column(j);
    if (std::ranges::binary_search(independent, j)) {
      step_.push_back({j});
      generators.insert(generators.end(), column, column + packing.words());
      continue;
    }
    for (Congruence& congruence : step_) {
      if (const int slope = packing.Get(column, lanes + congruence.variable))
        congruence.slopes.emplace_back(j, slope);
    }
    for (int lane = heavy; lane < lanes; ++lane) {
      if (packing.Get(column, lane) != 0) weights_[lane] = 0;
    }
  }
  if (Log2Size() <= kLog2SmallSpace) return;
  shells_.emplace(LinearCode{packing, std::move(generators), columns.constants(), weights_},
                  Log2Size() > kLog2LargestSweep
                      ? uint64_t{1} << 62
                      : static_cast<uint64_t>(std::exp2(Log2Size()) * kShareInShells));
}

void ResidueSpace::ChooseNonlinear(int heavy) {
  const DenseMonomials& monomials = sum_.monomials();
  // Whether each monomial is in a heavy term that has one open row, and in one that has several.
  std::vector<uint8_t> alone(monomials.size());
  std::vector<uint8_t> in_product = alone;
  for (int k = 0; k < heavy; ++k) {
    int open_rows = 0;
    ForEachOpenRow(sum_, part_, part_.open_terms[k], [&](int) { ++open_rows; });
    ForEachOpenRow(sum_, part_, part_.open_terms[k], [&](int row) {
      std::vector<uint8_t>& seen = open_rows > 1 ? in_product : alone;
      std::transform(seen.begin(), seen.end(), sum_.Reduction(part_, row), seen.begin(),
                     std::bit_or<uint8_t>());
    });
  }
  std::vector<char> used(monomials.variables());
  std::vector<char> nonlinear = used;
  for (size_t i = 1; i < monomials.size(); ++i) {
    if (alone[i] == 0 && in_product[i] == 0) continue;
    for (const auto& [variable, exponent] : monomials[i].powers()) {
      used[variable] = 1;
      if (in_product[i] != 0 || monomials[i].degree() > 1) nonlinear[variable] = 1;
    }
  }
  // If many variables occur only linearly, they get no digit yet. Once the others have theirs, what
  // is left of each heavy reduction is linear, which shells handle far faster than a sweep.
  const auto only_linear = std::ranges::count(used, 1) - std::ranges::count(nonlinear, 1);
  if (static_cast<double>(only_linear) * std::log2(sum_.p()) > kLog2PointsPerPart) used = nonlinear;
  for (int j = 0; j < monomials.variables(); ++j) {
    if (used[j] != 0) step_.push_back({j});
  }
  std::vector<size_t> waiting;  // The monomials with a variable that gets no digit.
  for (size_t i = 1; i < monomials.size(); ++i) {
    if (std::ranges::any_of(monomials[i].powers(),
                            [&](auto power) { return used[power.variable] == 0; }))
      waiting.push_back(i);
  }
  for (const int t : part_.open_terms) {
    bool settled = true;
    ForEachOpenRow(sum_, part_, t, [&](int row) {
      const uint8_t* const reduction = sum_.Reduction(part_, row);
      settled &= std::ranges::all_of(waiting, [&](size_t i) { return reduction[i] == 0; });
    });
    if (!settled) continue;
    lanes_.push_back(t);
    weights_.push_back(part_.sizes[t]);
  }
}

double ResidueSpace::Log2Size() const {
  return static_cast<double>(step_.size()) * std::log2(sum_.p());
}

// The reductions of the lanes, with every variable that gets no digit at 0. A lane that has a
// weight is the same all over a child, so that point stands for it.
Sweep& ResidueSpace::sweep() {
  if (sweep_) return *sweep_;
  const DenseMonomials& monomials = sum_.monomials();
  const Packing packing(sum_.p(), static_cast<int>(lanes_.size()));
  std::vector<int> numbers(monomials.variables(), -1);
  for (int i = 0; i < std::ssize(step_); ++i) numbers[step_[i].variable] = i;
  std::vector<std::vector<const uint8_t*>> layers(1);  // The k-th open row of each lane, or null.
  for (size_t lane = 0; lane < lanes_.size(); ++lane) {
    size_t k = 0;
    ForEachOpenRow(sum_, part_, lanes_[lane], [&](int row) {
      if (k == layers.size()) layers.emplace_back();
      layers[k].resize(lanes_.size());
      layers[k++][lane] = sum_.Reduction(part_, row);
    });
  }
  std::vector<PackedPolynomial> factors(layers.size());
  const size_t count = linear_ ? monomials.variables() + 1 : monomials.size();
  std::vector<uint64_t> vector = packing.Zeros();
  for (size_t i = 0; i < count; ++i) {
    const absl::Span<const Monomial::Power> powers = monomials[i].powers();
    if (std::ranges::any_of(powers, [&](auto power) { return numbers[power.variable] < 0; }))
      continue;
    Monomial renumbered;
    for (const auto& [variable, exponent] : powers)
      renumbered = renumbered.With(numbers[variable], exponent);
    for (size_t k = 0; k < layers.size(); ++k) {
      std::ranges::fill(vector, 0);
      // A lane that has fewer rows is filled up with the constant 1.
      packing.Fill(vector.data(), static_cast<int>(layers[k].size()), [&](int lane) {
        return layers[k][lane] != nullptr ? layers[k][lane][i] : static_cast<uint8_t>(i == 0);
      });
      if (std::ranges::count(vector, 0) == std::ssize(vector)) continue;
      factors[k].monomials.push_back(renumbered);
      factors[k].coefficients.insert(factors[k].coefficients.end(), vector.begin(), vector.end());
    }
  }
  return sweep_.emplace(packing, static_cast<int>(step_.size()), std::move(factors), weights_);
}

Cost ResidueSpace::LeastFrom(uint64_t child) {
  if (child == kEnd) return kEndlessCost;
  return shells_ ? shells_->LeastFrom(child) : 0;
}

uint64_t ResidueSpace::Scan(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink,
                            int64_t& work, int64_t most_work) {
  while (InShells(begin)) {
    begin = shells_->Scan(begin, end, cutoff, sink, work, most_work);
    if (begin == end || work >= most_work || LeastFrom(begin) >= cutoff) return begin;
  }
  const uint64_t first = sweep_begin();
  const uint64_t reached = sweep().Scan(
      begin - first, end - first, cutoff,
      [&](Cost cost, uint64_t point, const uint64_t* values) {
        if (!shells_ || !shells_->Holds(values)) sink(cost, first + point, values);
      },
      work, most_work);
  return reached == sweep().size() ? kEnd : first + reached;
}

std::vector<Congruence> ResidueSpace::Step(uint64_t child) {
  std::vector<Congruence> step = step_;
  if (InShells(child)) {
    // The lanes after the terms' tell how much of each variable's column the vector is made of.
    const int lanes = static_cast<int>(lanes_.size());
    const Packing packing(sum_.p(), lanes + sum_.monomials().variables());
    const std::vector<uint64_t> values = shells_->Values(child);
    for (Congruence& congruence : step)
      congruence.digit = packing.Get(values.data(), lanes + congruence.variable);
  } else {
    const std::vector<int> digits = sweep().Digits(child - sweep_begin());
    for (size_t i = 0; i < step.size(); ++i) step[i].digit = digits[i];
  }
  return step;
}

}  // namespace polydisc::internal
