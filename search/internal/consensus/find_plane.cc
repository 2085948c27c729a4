#include "search/internal/consensus/find_plane.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/hash/hash.h"
#include "absl/types/span.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/consensus/next_digits.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

// After this many digits in a row on which no row disagrees, the fractions are not simple.
constexpr int kMostQuietDigits = 48;

// An exact solution may rest on a row that is noisy far down. The digits then go on from it.
constexpr int kMostSolutions = 3;

// OtherPlanes tells this many sizes of row apart, and gives each guess a share of its work that
// leaves room for at least this many guesses. It ends once each size has repeated itself this
// often.
constexpr size_t kMostCuts = 8;
constexpr int kFewestGuesses = 16;
constexpr int kMostRepeats = 3;

// In nanoseconds, roughly: a row's new residual and each of its
// products with a digit; and one product of long fractions, which grows with their bits, over Q_p
// and over any other field.
constexpr double kWorkOfResidual = 100;
constexpr double kWorkOfDigit = 3;
double WorkOfProduct(const Field& field, double bits) {
  return field.is_q_p() ? 20 + bits / 64 : 1000 + 50 * bits;
}

// An exact solution may take this share of the time limit.
constexpr double kShareForSolution = 0.125;

constexpr int kFewestInSample = 2048;
constexpr int kRowsInSampleForEachUnknown = 20;

class PlaneSearch {
 public:
  // The first `first` of the rows go before the others, as OtherPlanes describes.
  PlaneSearch(const ReducedProblem& reduced, std::vector<int> rows, int first, uint64_t seed,
              double allowance, Resources& resources)
      : reduced_(reduced),
        problem_(reduced.problem()),
        field_(problem_.levels().field()),
        allowance_(allowance),
        resources_(resources),
        random_(seed),
        kept_(std::move(rows)),
        values_(problem_.rows()),
        residuals_(problem_.rows()),
        constants_(problem_.rows()) {
    if (first <= reduced.unknowns()) {
      forced_ = first;
    } else {
      dropped_.assign(kept_.rbegin(), kept_.rend() - first);
      kept_.resize(first);
    }
    // A pass over all the rows for each digit would be most of the work, and a sample does as well.
    sample_ = std::max(kFewestInSample, kRowsInSampleForEachUnknown * reduced.unknowns());
    if (first == 0 && std::ssize(kept_) > 2 * sample_) {
      waiting_ = std::move(kept_);
      kept_ = random_.Sample(waiting_, sample_);
      waiting_.erase(waiting_.begin(), waiting_.begin() + sample_);
      std::ranges::sort(kept_);
    }
  }

  // Roughly the nanoseconds that Run took.
  double work() const { return work_; }

  std::vector<Element> Run() {
    std::vector<Element> point(reduced_.unknowns());
    for (int solutions = 0; solutions < kMostSolutions; ++solutions) {
      StartAt(point);
      const bool fits = TakeDigits();
      point = Point();
      if (fits) break;
      std::optional<std::vector<Element>> solution = SolveBestRows();
      if (!solution) break;
      point = *std::move(solution);
      if (by_chance_) break;
    }
    return point;
  }

 private:
  void StartAt(const std::vector<Element>& point) {
    point_ = problem_.Homogenize(point);
    if (std::ranges::all_of(point, &Element::is_zero)) {
      for (const int row : kept_) {
        values_[row] = problem_.entries().at(row, reduced_.unknowns()) * point_.coordinates.back();
        residuals_[row] = reduced_.ResidualOf(row, values_[row]);
      }
      return;
    }
    for (const int row : kept_) values_[row] = Element();
    AddToValues(point_.coordinates, field_.One());
  }

  std::vector<Element> Point() const {
    std::vector<Element> point(point_.coordinates.begin(), point_.coordinates.end() - 1);
    for (Element& x : point) x /= point_.coordinates.back();
    return point;
  }

  void AddToValues(const std::vector<Element>& direction, const Element& factor) {
    resources_.workers.ForRanges(kept_.size(), [&](size_t begin, size_t end) {
      const auto rows = absl::MakeConstSpan(kept_).subspan(begin, end - begin);
      const std::vector<Element> changes = problem_.entries().Dots(rows, direction);
      for (size_t k = 0; k < rows.size(); ++k) {
        values_[rows[k]].AddProduct(changes[k], factor);
        residuals_[rows[k]] = reduced_.ResidualOf(rows[k], values_[rows[k]]);
      }
    });
  }

  // Brings in the rows that were not in the sample. Those that disagree before this depth are
  // dropped.
  void TakeAllRows(int64_t depth) {
    std::ranges::sort(waiting_);
    std::swap(kept_, waiting_);
    AddToValues(point_.coordinates, field_.One());
    for (const int row : kept_)
      (residuals_[row].depth < depth ? dropped_ : waiting_).push_back(row);
    kept_ = std::exchange(waiting_, {});
  }

  // Returns true once the point fits all the rows that are kept.
  bool TakeDigits() {
    for (int quiet = 0; quiet < kMostQuietDigits && !resources_.budget.Exhausted();) {
      if (std::ssize(kept_) <= reduced_.unknowns() && waiting_.empty()) return false;
      int64_t depth = kInfiniteLevel;
      for (const int row : kept_) depth = std::min(depth, residuals_[row].depth);
      // With no digit taken, nothing shows that the sample has every unknown.
      if (depth == kInfiniteLevel && !waiting_.empty() && work_ == 0) {
        TakeAllRows(INT64_MIN);
        continue;
      }
      if (depth == kInfiniteLevel) return true;
      if (!waiting_.empty() && 2 * std::ssize(kept_) < sample_) {
        TakeAllRows(depth);
        continue;
      }
      const size_t before = kept_.size();
      TakeDigitsAt(depth);
      quiet = kept_.size() == before ? quiet + 1 : 0;
      if (quiet > 0 && TrySimpleFractions(depth + 1)) return true;
    }
    return false;
  }

  void TakeDigitsAt(int64_t depth) {
    for (const int row : kept_)
      constants_[row] = residuals_[row].depth == depth ? residuals_[row].digit : 0;
    const double allowance = allowance_;
    const NextDigits next = FindNextDigits(reduced_.Digits(constants_), kept_, forced_, random_,
                                           allowance_, resources_);
    work_ +=
        allowance - allowance_ +
        static_cast<double>(kept_.size()) * (kWorkOfResidual + kWorkOfDigit * reduced_.unknowns());
    if (!waiting_.empty() && (next.has_rare_direction || !next.beats_chance)) {
      TakeAllRows(depth);
      return TakeDigitsAt(depth);
    }
    if (std::ranges::any_of(next.digits, [](Digit d) { return d != 0; })) {
      std::vector<Element> step;
      step.reserve(next.digits.size());
      for (const Digit digit : next.digits) step.push_back(field_.FromDigit(digit));
      const Element power = problem_.levels().Power(depth);
      for (size_t j = 0; j < step.size(); ++j) point_.coordinates[j].AddProduct(step[j], power);
      AddToValues(step, power);
    }
    forced_ = static_cast<int>(std::count_if(kept_.begin(), kept_.begin() + forced_, [&](int row) {
      return residuals_[row].depth > depth;
    }));
    const auto others = std::ranges::stable_partition(
        kept_, [&](int row) { return residuals_[row].depth > depth; });
    by_chance_ = !next.beats_chance && !others.empty();
    if (by_chance_) allowance_ = 0;  // Later digits are unlikely to do better.
    dropped_.insert(dropped_.end(), others.begin(), others.end());
    kept_.erase(others.begin(), others.end());
  }

  // Moves to the simplest fractions with the digits so far, if those fit all the rows that are
  // kept.
  bool TrySimpleFractions(int64_t depth) {
    std::vector<Element> simple = Point();
    for (Element& x : simple) {
      const Rational known = (depth - point_.level) * field_.step();
      if (!field_.CheckDigits(x, known).ok()) return false;
      std::optional<Element> fraction = field_.Reconstruct(x, known);
      if (!fraction) return false;
      x = *std::move(fraction);
    }
    AffineProblem::Homogeneous point = problem_.Homogenize(std::move(simple));
    if (!std::ranges::all_of(kept_, [&](int row) {
          return problem_.entries().Dot(row, point.coordinates).is_zero();
        }))
      return false;
    point_ = std::move(point);
    return true;
  }

  // The point on the first independent rows, taking those that agreed longest first. Nothing if its
  // fractions would be so long that a pass over the rows took a good part of the time.
  std::optional<std::vector<Element>> SolveBestRows() {
    const ResidueRows digits = reduced_.Digits();
    std::vector<int> order = kept_;
    order.insert(order.end(), dropped_.rbegin(), dropped_.rend());
    order.insert(order.end(), waiting_.begin(), waiting_.end());
    ResidueKernel kernel(digits.field, digits.unknowns);
    std::vector<int> rows;
    double bits = 0;  // Of the fractions, by Hadamard's bound.
    for (size_t i = 0; i < order.size() && !kernel.directions().empty(); ++i) {
      if (resources_.budget.OutOfTime()) return std::nullopt;
      if (!kernel.Add(digits.slopes.Digits(order[i]))) continue;
      rows.push_back(order[i]);
      int64_t longest = 0;
      for (int j = 0; j < digits.unknowns; ++j)
        longest = std::max(longest, problem_.entries().at(order[i], j).Bits());
      bits += static_cast<double>(longest + 4);
    }
    const double product = WorkOfProduct(field_, bits);
    if (product * digits.unknowns * problem_.rows() >
            kShareForSolution * resources_.budget.nanoseconds() ||
        resources_.budget.OutOfTime())
      return std::nullopt;
    work_ +=
        product * digits.unknowns * (problem_.rows() + digits.unknowns * digits.unknowns / 4.0);
    return SolveRows(problem_, rows, resources_.budget);
  }

  const ReducedProblem& reduced_;
  const AffineProblem& problem_;
  const Field& field_;
  double allowance_;
  double work_ = 0;
  Resources& resources_;
  Random random_;

  // The digits go into the numerators of the point, so that the values stay whole numbers.
  AffineProblem::Homogeneous point_;
  std::vector<int> kept_;     // The rows that agree with all digits so far.
  std::vector<int> dropped_;  // The others, in the order in which they disagreed.
  std::vector<int> waiting_;  // The rows that are not in the sample, if there is one.
  int sample_ = 0;
  int forced_ = 0;          // How many of the first kept rows must agree.
  bool by_chance_ = false;  // Whether the latest digit was no better than chance.

  // For each row of the problem, and up to date for those that are kept.
  std::vector<Element> values_;
  std::vector<Residual> residuals_;
  std::vector<Digit> constants_;
};

}  // namespace

std::vector<Element> FindPlane(const ReducedProblem& reduced, double allowance,
                               Resources& resources) {
  return PlaneSearch(reduced, reduced.sloped_rows(), 0, resources.seed, allowance, resources).Run();
}

OtherPlanes::OtherPlanes(const ReducedProblem& reduced, uint64_t seed)
    : reduced_(reduced), random_(Random::Mix(seed)), by_size_(reduced.sloped_rows()), cuts_({0}) {
  const AffineProblem& problem = reduced.problem();
  const auto size = [&](int row) {
    return std::floor(problem.kinds().Log2(problem.kind(row), reduced.level(row)));
  };
  std::ranges::stable_sort(by_size_, std::greater(), size);
  for (int i = 1; i < std::ssize(by_size_) && cuts_.size() < kMostCuts; ++i) {
    if (size(by_size_[i]) < size(by_size_[i - 1])) cuts_.push_back(i);
  }
}

void OtherPlanes::Try(double work, Resources& resources,
                      absl::FunctionRef<void(std::vector<Element>)> offer) {
  work_left_ += work;
  while (work_left_ > 0 && repeats_ < kMostRepeats * std::ssize(cuts_) &&
         !resources.budget.Exhausted()) {
    const int first = cuts_[++guesses_ % cuts_.size()];
    PlaneSearch search(reduced_, by_size_, first, random_.Next(),
                       std::min(work, resources.budget.nanoseconds()) / kFewestGuesses, resources);
    std::vector<Element> point = search.Run();
    work_left_ -= search.work();
    repeats_ = seen_.insert(absl::HashOf(point)).second ? 0 : repeats_ + 1;
    if (repeats_ == 0) offer(reduced_.change().At(point));
  }
}

}  // namespace polydisc::internal
