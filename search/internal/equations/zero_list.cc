#include "search/internal/equations/zero_list.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "field/support/check.h"
#include "search/internal/polynomial/hensel.h"

namespace polydisc::internal {
namespace {

// Newton's iteration finds at least this many bits, so that it recognises fractions of 32-bit
// numbers.
constexpr double kLeastBits = 66;

constexpr const char* kTooFewDigits = "the coefficients have too few digits";
constexpr const char* kUnsettled =
    "a singular point, or one at infinity, that could not be settled";

// X_1, ..., X_n and t, at a point of a part.
std::vector<Element> Homogeneous(const Frame& frame, const Part& part,
                                 const std::vector<Element>& y) {
  const std::vector<Element> inside = part.At(y);
  std::vector<Element> x;
  x.reserve(frame.coordinates.size());
  for (const Polynomial& coordinate : frame.coordinates) x.push_back(coordinate(inside));
  return x;
}

// The point X/t, given X and then a t that is not 0.
std::vector<Element> AffinePoint(std::vector<Element> x) {
  const Element t = x.back();
  x.pop_back();
  for (Element& coordinate : x) coordinate /= t;
  return x;
}

bool Overlap(const Polydisc& a, const Polydisc& b) {
  return std::ranges::equal(
      a, b, [](const Disc& x, const Disc& y) { return x.Contains(y) || y.Contains(x); });
}

}  // namespace

bool SolvesAll(const Part& part, const std::vector<Element>& y) {
  return std::ranges::all_of(part.open_terms(),
                             [&](int k) { return part.open_factor(k)->polynomial(y).is_zero(); });
}

ZeroList::ZeroList(System system, bool all, int precision)
    : system_(std::move(system)),
      place_(system_.field),
      all_(all),
      wanted_(system_.LevelFor(precision)) {
  const Field& field = system_.field;
  // Large solutions, and ones that lie close together, come from coefficients of unequal size.
  int64_t spread = 0;
  for (const Polynomial& f : system_.equations) {
    for (const Polynomial::Term& term : f.terms())
      spread = std::max(spread, std::abs(place_.Level(term.coefficient)));
  }
  most_digits_ = std::min<int64_t>(4 * wanted_ + 8 * spread + 256, field.is_q_p() ? 1 << 20 : 4000);
  most_digits_ = std::max(most_digits_, 2 * wanted_);
}

ZeroList::Lifted ZeroList::LiftAt(const Frame& frame, const Part& part,
                                  const std::vector<Element>& digits, const Budget& budget) {
  std::vector<Congruence> congruences;
  congruences.reserve(digits.size());
  for (int i = 0; i < std::ssize(digits); ++i)
    congruences.push_back({i, FieldPlace::NumberOf(digits[i])});
  const std::optional<Part> inside =
      part.Restrict(Lattice::Where(system_.field, frame.sum.dimension, congruences), budget);
  // With parameters the reductions there need not be linear.
  if (!inside || inside->open_terms() != part.open_terms() ||
      !FindHenselSystem(*inside, inside->open_terms(), budget).covers_all)
    return Lifted::kUnproven;
  return Lift(frame, *inside, budget);
}

ZeroList::Lifted ZeroList::Lift(const Frame& frame, const Part& part, const Budget& budget) {
  const Field& field = system_.field;
  const HenselSystem hensel{part.open_terms()};
  const bool isolated = std::ssize(hensel.factors) == frame.dimension;
  // A coordinate is known to this many more digits than y is.
  int64_t gain = 0;
  for (const Polynomial& x : frame.coordinates) gain = std::min(gain, place_.LeastLevel(x));
  int64_t level = wanted_;
  int64_t digits =
      std::max(level - gain, static_cast<int64_t>(kLeastBits / std::log2(place_.size())));
  while (digits <= most_digits_ - gain) {
    auto [y, exact] = Newton(part, hensel, digits, budget);
    if (budget.OutOfTime()) break;
    // A curve of zeros may be what is left of one point that was blown up. Only Hensel's lemma on
    // the system itself shows that there are infinitely many.
    if (system_.parameters == 0 && (isolated || !all_)) {
      std::vector<Element> simple = y;
      const int64_t tried = field.is_padic() ? digits : std::min(digits, kFractionDigits);
      for (Element& x : simple) x = field.Reconstruct(x, tried * field.step()).value_or(x);
      if (exact || SolvesAll(part, simple)) return RecordExact(frame, part, exact ? y : simple);
    }
    std::vector<Element> x = Homogeneous(frame, part, y);
    const Element t = x.back();
    if (place_.Level(t) >= digits) {
      if (!isolated) break;
      digits *= 2;
      continue;
    }
    const int64_t known = digits + gain - 2 * place_.Level(t);
    if (known < level) {
      digits += level - known;
      continue;
    }
    // The part's zero has the digits of x up to `known`, so it is the one in the proven polydisc.
    x = AffinePoint(std::move(x));
    if (std::optional<Solution> solution = ProveByHensel(system_, x, level)) {
      Record(ProveSimplest(system_, x, known, solution->polydisc).value_or(*solution));
      return Lifted::kSolution;
    }
    level *= 2;
  }
  return Lifted::kUnproven;
}

ZeroList::Lifted ZeroList::RecordExact(const Frame& frame, const Part& part,
                                       const std::vector<Element>& y) {
  std::vector<Element> x = Homogeneous(frame, part, y);
  if (x.back().is_zero()) return Lifted::kAtInfinity;
  std::optional<Solution> solution = ProveExact(system_, AffinePoint(std::move(x)));
  POLYDISC_CHECK(solution || system_.parameters > 0);
  if (!solution) return Lifted::kUnproven;
  Record(*std::move(solution));
  return Lifted::kSolution;
}

void ZeroList::Record(Solution solution) {
  const std::lock_guard lock(mutex_);
  found_.solutions.push_back(std::move(solution));
}

void ZeroList::RecordNearMiss(const Frame& frame, const Part& part, const std::vector<Element>& y) {
  std::vector<Element> x = Homogeneous(frame, part, y);
  if (x.back().is_zero()) return;
  x = AffinePoint(std::move(x));
  const std::lock_guard lock(mutex_);
  found_.near_misses.push_back(std::move(x));
}

void ZeroList::RecordInfinite() {
  const std::lock_guard lock(mutex_);
  found_.infinite = true;
}

void ZeroList::GiveUp(bool may_be_digits, Findings& findings) {
  findings.SetAside();
  const std::string obstacle = may_be_digits && system_.parameters > 0 ? kTooFewDigits : kUnsettled;
  const std::lock_guard lock(mutex_);
  found_.obstacle = std::max(found_.obstacle, obstacle);
}

FoundZeros ZeroList::Summarise(bool complete) {
  FoundZeros result = found_;
  result.complete = complete;
  const auto by_text = [](const Polydisc& polydisc) {
    const std::string text = polydisc.ToString();
    return std::tuple(!polydisc.is_point(), text.size(), text);
  };
  std::ranges::sort(result.near_misses, std::greater(), [&](const std::vector<Element>& x) {
    return by_text(Polydisc::Point(system_.field, x));
  });
  std::ranges::sort(found_.solutions, {}, [&](const Solution& s) { return by_text(s.polydisc); });
  result.solutions.clear();
  for (const Solution& solution : found_.solutions) {
    // Parts may overlap, so a solution can be found twice. One polydisc then holds the other.
    const auto other = std::ranges::find_if(result.solutions, [&](const Solution& kept) {
      return Overlap(kept.polydisc, solution.polydisc);
    });
    if (other == result.solutions.end()) {
      result.solutions.push_back(solution);
    } else if (!other->polydisc.Contains(solution.polydisc) &&
               !solution.polydisc.Contains(other->polydisc)) {
      result.complete = false;
      result.obstacle = kTooFewDigits;
    }
    if (!all_ || result.infinite) break;
  }
  return result;
}

}  // namespace polydisc::internal
