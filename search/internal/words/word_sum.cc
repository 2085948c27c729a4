#include "search/internal/words/word_sum.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <type_traits>

#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/words/packed.h"

namespace polydisc::internal {
namespace {

// A part with this many words takes 5 MB, and a few milliseconds to make. A larger one keeps only
// the monomials that it needs, if that saves most of them. With the second limit it takes 40 MB.
constexpr double kMostWords = 1 << 19;
constexpr double kMostWordsAtAll = 1 << 22;
constexpr double kLeastSaving = 4;
constexpr int kHighestDegree = 12;

// In blocks, which the compiler turns into vector instructions where the ring allows.
template <typename Ring>
void UpAll(const Ring& ring, uint64_t* first, const uint64_t* end) {
  constexpr int kBlock = 8;
  for (; end - first >= kBlock; first += kBlock) {
#pragma GCC unroll 8
    for (int i = 0; i < kBlock; ++i) ring.Up(first[i]);
  }
  for (; first < end; ++first) ring.Up(*first);
}

// Neighbouring monomials that each gain `scaling` powers of pi.
struct ScaledRun {
  size_t begin;
  size_t end;
  int scaling;
};

std::vector<ScaledRun> RunsOfScaling(const DenseMonomials& monomials,
                                     const std::vector<char>& refined) {
  std::vector<ScaledRun> runs;
  for (size_t i = 0; i < monomials.size(); ++i) {
    int scaling = 0;
    for (const auto& [variable, exponent] : monomials[i].powers())
      scaling += refined[variable] * exponent;
    if (runs.empty() || runs.back().scaling != scaling) runs.push_back({i, i, scaling});
    ++runs.back().end;
  }
  return runs;
}

// The monomials of the rows and their divisors, with each variable numbered by its place in
// `variables`. It stops once there are more than `most`.
DenseMonomials::Set DivisorsOf(const OpenSum& sum, const std::vector<int>& variables, double most) {
  std::vector<Monomial> pending;
  for (const Polynomial* row : sum.rows) {
    for (const Polynomial::Term& term : row->terms()) {
      Monomial& own = pending.emplace_back();
      for (const auto& [i, exponent] : term.monomial.powers())
        own = own.With(static_cast<int>(std::ranges::lower_bound(variables, i) - variables.begin()),
                       exponent);
    }
  }
  DenseMonomials::Set divisors;
  while (!pending.empty() && static_cast<double>(divisors.size()) <= most) {
    const Monomial next = std::move(pending.back());
    pending.pop_back();
    if (!divisors.insert(next).second) continue;
    for (const auto& [i, exponent] : next.powers()) pending.push_back(next.With(i, exponent - 1));
  }
  return divisors;
}

std::optional<DenseMonomials> MonomialsFor(const OpenSum& sum, const std::vector<int>& variables,
                                           int degree) {
  const auto rows = static_cast<double>(sum.rows.size());
  const auto n = static_cast<int>(variables.size());
  const double all = DenseMonomials::Count(n, degree);
  if (rows * all <= kMostWords) return DenseMonomials(n, degree);
  const bool all_fit = rows * all <= kMostWordsAtAll;
  const double most = all_fit ? all / kLeastSaving : kMostWordsAtAll / std::max<double>(rows, n);
  const DenseMonomials::Set divisors = DivisorsOf(sum, variables, most);
  if (static_cast<double>(divisors.size()) <= most) return DenseMonomials(n, degree, &divisors);
  return all_fit ? std::optional(DenseMonomials(n, degree)) : std::nullopt;
}

}  // namespace

bool WordSum::Fits(const Field& field, size_t rows, int variables, int degree) {
  const ResidueField& residues = field.residue_field();
  return (field.is_q_p() || !field.is_padic()) && residues.degree() == 1 &&
         residues.prime() <= kLargestPackedPrime && degree <= kHighestDegree &&
         static_cast<double>(rows) * DenseMonomials::Count(variables, degree) <= kMostWords;
}

std::optional<WordSum> WordSum::Of(const OpenSum& sum, const Budget& budget) {
  std::vector<int> variables;
  int degree = 0;
  for (const Polynomial* row : sum.rows) {
    degree = std::max(degree, row->degree());
    for (const Polynomial::Term& term : row->terms()) {
      for (const auto& [i, exponent] : term.monomial.powers()) {
        const auto place = std::ranges::lower_bound(variables, i);
        if (place == variables.end() || *place != i) variables.insert(place, i);
      }
    }
  }
  std::vector<Real> sizes;
  sizes.reserve(sum.terms.size());
  for (const OpenSum::Term& term : sum.terms) sizes.push_back(term.size);
  const Field& field = sum.rows[0]->field();
  if (!Fits(field, sum.rows.size(), static_cast<int>(variables.size()), 1) ||
      degree > kHighestDegree || !sum.fixed.is_exact() ||
      !std::ranges::all_of(sizes, &Real::is_exact))
    return std::nullopt;
  std::optional<DenseMonomials> monomials = MonomialsFor(sum, variables, degree);
  if (!monomials) return std::nullopt;
  WordSum words(sum, std::move(variables), *std::move(monomials),
                CostScale(field.base(), std::ranges::max(sizes), sizes.size(), sizes), budget);
  if (budget.OutOfTime()) return std::nullopt;
  return words;
}

WordSum::WordSum(const OpenSum& sum, std::vector<int> variables, DenseMonomials monomials,
                 CostScale scale, const Budget& budget)
    : field_(sum.rows[0]->field()),
      ring_(p() == 2 ? (field_.is_padic() ? Ring(BinaryRing<true>(field_))
                                          : Ring(BinaryRing<false>(field_)))
                     : (field_.is_padic() ? Ring(OddRing(field_)) : Ring(PackedRing(field_)))),
      variables_(std::move(variables)),
      monomials_(std::move(monomials)),
      fixed_(sum.fixed),
      terms_(sum.terms),
      scale_(std::move(scale)) {
  // shells.h takes the terms in order, and needs runs of linearly independent ones. Terms that were
  // given side by side often share their variables.
  Random(1).Shuffle(terms_);
  std::map<Rational, Drop> known;
  for (const OpenSum::Term& term : terms_) {
    root_.sizes.push_back(scale_.Below(term.size));
    drops_.emplace_back();
    for (const auto& [row, power] : term.powers) {
      if (!known.contains(power)) known[power] = DropOf(power);
      drops_.back().push_back(known[power]);
    }
  }
  root_.open_terms.resize(terms_.size());
  std::iota(root_.open_terms.begin(), root_.open_terms.end(), 0);
  std::ranges::stable_sort(root_.open_terms, std::greater(), [&](int t) { return root_.sizes[t]; });

  root_.levels.resize(sum.rows.size());
  root_.places.resize(sum.rows.size());
  std::visit(
      [&](const auto& ring) {
        for (int row = 0; row < std::ssize(sum.rows) && !budget.OutOfTime(); ++row) {
          const size_t first = root_.coefficients.size();
          root_.coefficients.resize(first + monomials_.size());
          for (const auto& [monomial, coefficient] : sum.rows[row]->terms()) {
            size_t number = 0;
            for (const auto& [given, exponent] : monomial.powers()) {
              const auto i = std::ranges::lower_bound(variables_, given) - variables_.begin();
              for (int e = 0; e < exponent; ++e)
                number = monomials_.Times(number, static_cast<int>(i));
            }
            root_.coefficients[first + number] = ring.FromElement(coefficient);
          }
          Normalize(ring, row, monomials_.size(), root_);
        }
      },
      ring_);
}

WordSum::Drop WordSum::DropOf(const Rational& power) const {
  const Rational exponent = power * field_.step();
  if (exponent.ToDouble() * field_.base().Log2() > 62) return {};
  const Real ratio = Real::Power(field_.base(), exponent);
  if (ratio.is_rational() && ratio.rational().is_integer())
    return {.divisor = static_cast<uint64_t>(*ratio.rational().ToInt64())};
  return {.fraction = RoundDown(kEndlessCost / ratio, kEndlessCost - 1)};
}

Cost WordSum::Lowered(Cost size, int term, size_t k) const {
  const auto [divisor, fraction] = drops_[term][k];
  return divisor != 0 ? size / divisor
                      : static_cast<Cost>(static_cast<__uint128_t>(size) * fraction >> 62);
}

template <typename R>
bool WordSum::Normalize(const R& ring, int row, size_t may_be_units, WordPart& part) const {
  const size_t count = monomials_.size();
  const size_t first = part.coefficients.size() - count;
  uint64_t* const g = &part.coefficients[first];
  size_t units_end = may_be_units;  // After the last coefficient that is a unit.
  for (;; units_end = count) {
    while (units_end > 0 && !ring.IsUnit(g[units_end - 1])) --units_end;
    if (units_end > 0) break;
    if (++part.levels[row] >= ring.capacity()) return false;
    for (size_t i = 0; i < count; ++i) ring.Down(g[i]);
  }
  if (units_end == 1) {
    part.places[row] = WordPart::kClosed;
    part.coefficients.resize(first);
    return true;
  }
  part.places[row] = static_cast<int>(part.linear.size());
  part.linear.push_back(monomials_[units_end - 1].degree() == 1);
  part.residues.resize(first + count);
  uint8_t* const residues = &part.residues[first];
  for (size_t i = 0; i < units_end; ++i) residues[i] = static_cast<uint8_t>(ring.Residue(g[i]));
  return true;
}

std::optional<WordPart> WordSum::Restrict(const WordPart& part,
                                          absl::Span<const Congruence> step) const {
  // Every row goes through the same operations, so they are listed once. First y_j becomes
  // y_j + digit + the slopes' sum. Then it becomes pi * y_j, which scales some monomials.
  std::vector<DenseMonomials::Move> moves;
  std::vector<Digit> multiples;
  std::vector<char> refined(monomials_.variables());
  const auto shift = [&](int variable, int other, Digit multiple) {
    if (multiple != 0 && !monomials_.AppendShift(variable, other, moves)) return false;
    multiples.resize(moves.size(), multiple);
    return true;
  };
  for (const auto& [variable, digit, slopes] : step) {
    shift(variable, -1, digit);
    for (const auto& [other, slope] : slopes) {
      if (!shift(variable, other, slope)) return std::nullopt;
    }
    refined[variable] = 1;
  }
  const size_t count = monomials_.size();
  const std::vector<ScaledRun> runs = RunsOfScaling(monomials_, refined);

  WordPart child;
  child.levels = part.levels;
  child.places = part.places;
  child.coefficients.reserve(part.coefficients.size());
  child.residues.reserve(part.residues.size());
  child.linear.reserve(part.linear.size());
  const auto restrict_rows = [&](const auto& shared_ring) {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
    const auto ring = shared_ring;  // A copy, which the stores below cannot alias.
    for (Digit& multiple : multiples) multiple = ring.Prepare(multiple);
    for (int row = 0; row < std::ssize(part.places); ++row) {
      if (part.places[row] == WordPart::kClosed) continue;
      const uint64_t* const from = &part.coefficients[part.places[row] * count];
      uint64_t* const g = &*child.coefficients.insert(child.coefficients.end(), from, from + count);
      for (size_t m = 0; m < moves.size(); ++m)
        ring.AddProduct(g[moves[m].to], multiples[m], g[moves[m].from]);
      // A coefficient that is scaled by pi is no unit. If none of the others is one, the level
      // rises and all must be divided by pi, which is done here by scaling once less.
      const bool rises = std::ranges::none_of(runs, [&](const ScaledRun& run) {
        return run.scaling == 0 &&
               std::any_of(g + run.begin, g + run.end, [&](uint64_t c) { return ring.IsUnit(c); });
      });
      if (rises && ++child.levels[row] >= ring.capacity()) return false;
      size_t may_be_units = 0;
      for (const auto [begin, end, scaling] : runs) {
        const int times = scaling - (rises ? 1 : 0);
        if (times <= 0) may_be_units = end;
        for (size_t i = begin; i < end && times < 0; ++i) ring.Down(g[i]);
        for (int k = 0; k < times; ++k) UpAll(ring, g + begin, g + end);
      }
      if (!Normalize(ring, row, may_be_units, child)) return false;
    }
    return true;
  };
  if (!std::visit(restrict_rows, ring_)) return std::nullopt;
  UpdateTerms(part, child);
  return child;
}

void WordSum::UpdateTerms(const WordPart& parent, WordPart& part) const {
  part.sizes = parent.sizes;
  part.cost = parent.cost;
  part.open_terms.reserve(parent.open_terms.size());
  for (const int t : parent.open_terms) {
    bool open = false;
    for (size_t k = 0; k < terms_[t].powers.size(); ++k) {
      const int row = terms_[t].powers[k].first;
      for (int level = parent.levels[row]; level < part.levels[row]; ++level)
        part.sizes[t] = Lowered(part.sizes[t], t, k);
      open |= part.places[row] != WordPart::kClosed;
    }
    if (open) {
      part.open_terms.push_back(t);
    } else {
      part.cost += part.sizes[t];
    }
  }
  const auto size = [&](int t) { return part.sizes[t]; };
  if (!std::ranges::is_sorted(part.open_terms, std::greater(), size))
    std::ranges::stable_sort(part.open_terms, std::greater(), size);
}

Real WordSum::Bound(const WordPart& part) const {
  Real bound = fixed_;
  for (const OpenSum::Term& term : terms_) {
    Rational exponent;
    bool open = false;
    for (const auto& [row, power] : term.powers) {
      exponent.AddProduct(power, part.levels[row]);
      open |= part.places[row] != WordPart::kClosed;
    }
    if (!open) bound += term.size * Real::Power(field_.base(), -exponent * field_.step());
  }
  return bound;
}

int64_t WordSum::Bytes() const {
  return 9 * std::ssize(root_.coefficients) + 160 * std::ssize(terms_) +
         80 * static_cast<int64_t>(monomials_.size());
}

}  // namespace polydisc::internal
