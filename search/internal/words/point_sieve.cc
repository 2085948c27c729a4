#include "search/internal/words/point_sieve.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// For F_2 and F_3.
struct Shape {
  int low;
  int most_middle;    // A slab then takes some ten times as long to search as to set up.
  int fewest_middle;  // With fewer, the plain sweep is done before the sieve is set up.

  // In nanoseconds with AVX-512, which the benchmarks `Work/sieve` hold to the clock: adding one
  // term's vectors, counting in its bundle (a search for zeros takes half), and setting it up for
  // one monomial.
  double addition;
  double count;
  double set_up;
};
constexpr std::array<Shape, 2> kShapes = {{{9, 13, 7, 0.6, 6, 1.5}, {5, 8, 4, 0.7, 2.5, 2.5}}};

// The same for the rest of a bundle's work, and for one monomial of a survivor.
constexpr double kWorkOfBundle = 4;
constexpr double kWorkOfMonomial = 1.2;

const Shape& ShapeOf(int p) { return kShapes[p - 2]; }

}  // namespace

bool PointSieve::Suits(int p, int variables) {
  return p <= 3 && variables >= ShapeOf(p).low + ShapeOf(p).fewest_middle;
}

PointSieve::PointSieve(const Packing& packing, absl::Span<const Monomial> monomials,
                       const uint64_t* coefficients, absl::Span<const int> places,
                       absl::Span<const Cost> weights)
    : packing_(packing),
      low_(ShapeOf(packing.p()).low),
      middle_(std::min(ShapeOf(packing.p()).most_middle, static_cast<int>(places.size()) - low_)),
      groups_((weights.size() + 63) / 64),
      weights_(weights.begin(), weights.end()),
      coefficients_(monomials.size() * groups_),
      state_{.p = packing.p()} {
  const int p = packing.p();
  for (int i = 0; i < low_; ++i) points_in_vector_ *= p;
  points_in_bundle_ = points_in_vector_ * BundleVectors(p);
  for (int i = BundleDigits(p); i < middle_; ++i) bundles_in_slab_ *= p;
  const uint64_t low = (uint64_t{1} << low_) - 1;
  const uint64_t in_slab = (uint64_t{1} << (low_ + middle_)) - 1;
  for (uint64_t k = 0; k < BundleVectors(p); ++k) {
    const uint64_t variables = (p == 2 ? k : std::min<uint64_t>(k, 1)) << low_;
    RowOf({variables, p == 3 && k == 2 ? 0 : variables});
  }
  absl::flat_hash_map<Sets, size_t> numbers;
  for (size_t k = 0; k < monomials.size(); ++k) {
    // At every point y^3 is y, and over F_2 so is y^2.
    Sets sets;
    for (const auto& [variable, exponent] : monomials[k].powers()) {
      sets.first |= uint64_t{1} << places[variable];
      if (p == 2 || exponent % 2 == 1) sets.second |= uint64_t{1} << places[variable];
    }
    const auto within = [&](uint64_t mask) { return Sets(sets.first & mask, sets.second & mask); };
    const auto [number, is_new] = numbers.try_emplace(within(in_slab), kept_.size());
    if (is_new)
      kept_.push_back({within(in_slab), RowOf(within(in_slab ^ low)), LowOf(within(low))});
    sources_.push_back({within(~in_slab), number->second});
    const uint64_t* const own = coefficients + k * packing.words();
    Digits* const to = &coefficients_[k * groups_];
    for (size_t group = 0; group < groups_ && p == 2; ++group) to[group].plus = own[group];
    for (int lane = 0; lane < std::ssize(weights) && p == 3; ++lane) {
      const uint64_t digit = packing.Get(own, lane);
      to[lane / 64].plus |= (digit & 1) << (lane % 64);
      to[lane / 64].minus |= (digit >> 1) << (lane % 64);
    }
  }
  ListSteps();
}

PointSieve::Sets PointSieve::SetsOf(uint64_t point) const {
  if (packing_.p() == 2) return {point, 0};
  Sets sets;
  for (uint64_t bit = 1; point != 0; point /= 3, bit <<= 1) {
    sets.first |= point % 3 != 0 ? bit : 0;
    sets.second |= point % 3 == 2 ? bit : 0;
  }
  return sets;
}

// x times the monomial's value at the point, with no branch that could be guessed wrongly.
inline PointSieve::Digits PointSieve::Times(Digits x, Sets monomial, Sets point) const {
  const uint64_t keep = (monomial.first & ~point.first) == 0 ? UINT64_MAX : 0;
  if (packing_.p() == 2) return {x.plus & keep, 0};
  const uint64_t negative = __builtin_parityll(monomial.second & point.second);
  const uint64_t swap = (x.plus ^ x.minus) & (0 - negative);
  return {(x.plus ^ swap) & keep, (x.minus ^ swap) & keep};
}

inline void PointSieve::Add(Digits& sum, Digits x) const {
  if (packing_.p() == 2) {
    sum.plus ^= x.plus;
    return;
  }
  const uint64_t differ = (sum.plus | x.minus) ^ (sum.minus | x.plus);
  sum = {(sum.minus | x.minus) ^ differ, (sum.plus | x.plus) ^ differ};
}

// A row holds the coefficients of one middle monomial. Shifts need rows for those that it becomes
// when its highest variable loses a power, and so on down to the constant, which is row 0.
uint32_t PointSieve::RowOf(Sets middle) {
  const auto [entry, is_new] = rows_.try_emplace(middle, rows_.size());
  const uint32_t row = entry->second;
  if (!is_new) return row;
  row_sets_.push_back(middle);
  if (middle.first != 0) RowOf(Lowered(middle));
  return row;
}

PointSieve::Sets PointSieve::Lowered(Sets middle) {
  const uint64_t top = std::bit_floor(middle.first);
  return {middle.first ^ (middle.second & top), middle.second ^ top};
}

// The values of a low monomial are those of its variables, multiplied bit by bit.
uint32_t PointSieve::LowOf(Sets low) {
  const auto [entry, is_new] = lows_.try_emplace(low, lows_.size());
  if (!is_new) return entry->second;
  const size_t words = VectorWords(packing_.p());
  if (variable_values_.empty()) {
    variable_values_.resize((low_ + 1) * words);
    for (uint64_t point = 0; point < points_in_vector_; ++point) {
      auto [not_zero, negative] = SetsOf(point);
      not_zero |= uint64_t{1} << low_;  // The constant 1 comes after the variables.
      for (int i = 0; i <= low_; ++i) {
        Sets& word = variable_values_[i * words + point / 64];
        word.first |= (not_zero >> i & 1) << (point % 64);
        word.second |= (negative >> i & 1) << (point % 64);
      }
    }
  }
  const size_t first = low_values_.size();
  low_values_.resize(first + 2 * words);
  for (size_t w = 0; w < words; ++w) {
    Sets product = variable_values_[low_ * words + w];
    for (int i = 0; i < low_; ++i) {
      if ((low.first >> i & 1) != 0) product.first &= variable_values_[i * words + w].first;
      if ((low.second >> i & 1) != 0) product.second ^= variable_values_[i * words + w].second;
    }
    low_values_[first + w] = product.first & ~product.second;
    low_values_[first + words + w] = product.first & product.second;
  }
  return entry->second;
}

// Horner's rule puts y + 1 for y in a + b*y + c*y^2 by b += c, a += b, b += c.
void PointSieve::ListSteps() {
  const int first = low_ + BundleDigits(packing_.p());
  state_.shifts.resize(low_ + middle_ - first);
  for (const bool squares : {true, false, true}) {
    for (uint32_t row = 1; row < row_sets_.size(); ++row) {
      const Sets sets = row_sets_[row];
      const int top = static_cast<int>(std::bit_width(sets.first)) - 1;
      if (top >= first && ((sets.second >> top & 1) == 0) == squares)
        state_.shifts[top - first].push_back({rows_.at(Lowered(sets)), row});
    }
  }
  for (int j = 0; j < std::ssize(state_.shifts); ++j)
    steps_per_bundle_ += static_cast<double>(state_.shifts[j].size()) / std::pow(packing_.p(), j);
}

double PointSieve::WorkOfBundle(int terms, bool counts) const {
  const Shape& shape = ShapeOf(packing_.p());
  return kWorkOfBundle +
         terms * (shape.addition * steps_per_bundle_ + (counts ? shape.count : shape.count / 2));
}

double PointSieve::WorkOfSlab(int terms) const {
  return kWorkOfMonomial * static_cast<double>(coefficients_.size()) +
         ShapeOf(packing_.p()).set_up * terms * static_cast<double>(kept_.size());
}

double PointSieve::WorkOfSurvivor() const {
  return kWorkOfMonomial * (packing_.p() - 1) * static_cast<double>(kept_.size() * groups_);
}

double PointSieve::Prepare(Cost cutoff) {
  if (cutoff == cutoff_) return work_per_point_;
  cutoff_ = cutoff;
  work_per_point_ = HUGE_VAL;
  const int old_terms = state_.terms;
  const double misses = 1 - 1.0 / packing_.p();
  std::vector<Cost> taken;
  std::vector<double> chances = {1};  // Of each count, if the terms are like random ones.
  for (int term = 0; term < kMostSievedTerms; ++term) {
    if (term < std::ssize(weights_)) {
      taken.insert(std::ranges::lower_bound(taken, weights_[term]), weights_[term]);
      chances.push_back(0);
      for (size_t count = chances.size(); count-- > 0;)
        chances[count] =
            (1 - misses) * chances[count] + (count > 0 ? misses * chances[count - 1] : 0);
    }
    if ((term + 1) % kTermsAtATime != 0) continue;
    // A point is ruled out by as many misses as reach the cutoff even if they are the lightest.
    int count = 0;
    Cost sum = 0;
    double survivors = 0;
    for (; count < std::ssize(taken) && sum < cutoff; ++count) {
      sum += taken[count];
      survivors += chances[count];
    }
    const double work = (WorkOfBundle(term + 1, count > 1) +
                         WorkOfSlab(term + 1) / static_cast<double>(bundles_in_slab_)) /
                            static_cast<double>(points_in_bundle_) +
                        survivors * WorkOfSurvivor();
    if (sum < cutoff || work >= work_per_point_) continue;
    work_per_point_ = work;
    state_.terms = term + 1;
    state_.too_many = std::max(count, 1);
  }
  if (state_.terms != old_terms) slab_ = UINT64_MAX;
  return work_per_point_;
}

void PointSieve::EnterSlab(uint64_t slab) {
  slab_ = slab;
  const Sets high = SetsOf(slab * bundles_in_slab_ * points_in_bundle_);
  slab_coefficients_.assign(kept_.size() * groups_, {});
  for (size_t k = 0; k < sources_.size(); ++k) {
    for (size_t group = 0; group < groups_; ++group) {
      Add(slab_coefficients_[sources_[k].kept * groups_ + group],
          Times(coefficients_[k * groups_ + group], sources_[k].high, high));
    }
  }
  state_.Clear(row_sets_.size());
  const size_t words = VectorWords(packing_.p());
  const uint64_t sieved = UINT64_MAX >> (64 - state_.terms);
  for (size_t k = 0; k < kept_.size(); ++k) {
    const auto [plus, minus] = slab_coefficients_[k * groups_];
    AddToRow(state_, kept_[k].row, plus & sieved, minus & sieved,
             &low_values_[2 * words * kept_[k].low]);
  }
}

void PointSieve::Evaluate(uint64_t point, std::vector<uint64_t>& values) const {
  const Sets sets = SetsOf(point);
  std::ranges::fill(values, 0);
  for (size_t group = 0; group < groups_; ++group) {
    Digits sum;
    for (size_t k = 0; k < kept_.size(); ++k)
      Add(sum, Times(slab_coefficients_[k * groups_ + group], kept_[k].sets, sets));
    if (packing_.p() == 2) values[group] = sum.plus;
    for (uint64_t rest = sum.plus | sum.minus; rest != 0 && packing_.p() == 3; rest &= rest - 1) {
      const int bit = std::countr_zero(rest);
      packing_.Put(values.data(), static_cast<int>(64 * group) + bit,
                   (sum.plus >> bit & 1) != 0 ? 1 : 2);
    }
  }
}

uint64_t PointSieve::Scan(uint64_t first, uint64_t end,
                          absl::FunctionRef<void(uint64_t, const uint64_t*)> visit, int64_t& work,
                          int64_t most_work) {
  const uint64_t slab = first / bundles_in_slab_;
  if (slab != slab_) {
    EnterSlab(slab);
    work += static_cast<int64_t>(WorkOfSlab(state_.terms));
  }
  const double each = WorkOfBundle(state_.terms, state_.too_many > 1);
  const uint64_t start = slab * bundles_in_slab_;
  const double affordable = static_cast<double>(most_work - work) / each;
  end = std::min({end, start + bundles_in_slab_,
                  first + static_cast<uint64_t>(std::clamp(affordable, 1.0, 1e9))});
  std::vector<uint64_t> values = packing_.Zeros();
  const size_t words = VectorWords(packing_.p());
  std::array<uint64_t, BundleVectors(2) * VectorWords(2)> survivors = {};
  do {
    const uint64_t found =
        start + FindSurvivors(state_, first - start, end - start, survivors.data());
    work += static_cast<int64_t>(each * static_cast<double>(std::min(found + 1, end) - first));
    if (found == end) return end;
    for (size_t w = 0; w < BundleVectors(packing_.p()) * words; ++w) {
      for (; survivors[w] != 0; survivors[w] &= survivors[w] - 1) {
        const uint64_t point = found * points_in_bundle_ + w / words * points_in_vector_ +
                               64 * (w % words) + std::countr_zero(survivors[w]);
        Evaluate(point, values);
        visit(point, values.data());
        work += static_cast<int64_t>(WorkOfSurvivor());
      }
    }
    first = found + 1;
  } while (first < end && work < most_work);
  return first;
}

}  // namespace polydisc::internal
