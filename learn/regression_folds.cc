// FitAndValidateRegression, from regression.h.

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/random.h"
#include "field/support/workers.h"
#include "learn/internal/fit_results.h"
#include "learn/regression.h"

namespace polydisc {
namespace {

// Some rows of a table, with their weights.
struct Fold {
  SparseRows inputs;
  PackedRows targets;
  std::vector<Rational> weights = {};
};

// The loss of a fit on other rows, with no price.
Real LossOn(const Fold& fold, const Regression& regression, const RegressOptions& options) {
  Real loss;
  for (int column = 0; column < fold.targets.width(); ++column) {
    const Polynomial& f = regression.fits[column].polynomial;
    const std::vector<Element> values = ValuesAt(f, fold.inputs);
    for (int i = 0; i < fold.targets.rows(); ++i) {
      const Magnitude miss = f.field().Abs(values[i] - fold.targets.at(i, column));
      internal::AddTerm(options, miss.Pow(options.power.value_or(1)).absolute() * fold.weights[i],
                        loss);
    }
  }
  return loss;
}

absl::StatusOr<Regression> FitConstant(const Field& field, const PackedRows& targets,
                                       const RegressOptions& options) {
  PackedRows none(0);
  for (int i = 0; i < targets.rows(); ++i) none.Append({});
  return RegressPacked(field, none, targets, {.power = options.power, .weights = options.weights});
}

// Prices in units of what a row that the best constant misses costs, rounded to a power of 2. At k
// + 1/2 units, a coefficient must gain more than k rows.
absl::StatusOr<std::vector<Rational>> PricesToTry(const Field& field, const PackedRows& targets,
                                                  const RegressOptions& options) {
  ASSIGN_OR_RETURN(const Regression constant, FitConstant(field, targets, options));
  std::vector<double> misses;
  for (const Regression::Fit& fit : constant.fits) {
    for (int i = 0; i < targets.rows(); ++i) {
      if (fit.agreement[i].is_infinite()) continue;
      misses.push_back(internal::WeightOf(options, i).Log2() -
                       (fit.agreement[i].value() * *options.power).ToDouble() *
                           field.base().Log2());
    }
  }
  std::vector<Rational> prices = {0};
  if (misses.empty()) return prices;
  const auto decile = misses.begin() + 9 * std::ssize(misses) / 10;
  std::ranges::nth_element(misses, decile);
  const Rational unit = Rational(2).Pow(std::lround(std::clamp(*decile, -1e4, 1e4)));
  for (const int halves : {1, 3, 5, 9, 17}) prices.push_back(unit * Rational(halves, 2));
  return prices;
}

// Of equally good prices, the highest gives the simplest model.
size_t BestPrice(absl::Span<const Real> losses) {
  size_t best = 0;
  for (size_t k = 1; k < losses.size(); ++k) best = losses[k] <= losses[best] ? k : best;
  return best;
}

// Choosing a price inside each fold takes a fit without each pair of folds. With more rows or folds
// than this, the choice for one fold goes by the other folds' held-out losses instead. Those fits
// have seen its rows, but its own losses have no say.
constexpr int kMostRowsToNest = 5000;
constexpr int kMostFoldsToNest = 10;

}  // namespace

absl::StatusOr<ValidatedRegression> FitAndValidateRegression(const Field& field,
                                                             const SparseRows& inputs,
                                                             const PackedRows& targets,
                                                             RegressOptions options,
                                                             const ValidationOptions& validation) {
  const int rows = inputs.rows();
  if (validation.choose_price)
    options.price = 1;  // So that what no price allows is refused at once.
  RETURN_IF_ERROR(internal::CheckRegression(rows, targets, options));
  if (validation.folds < 2 || rows < 2)
    return internal::BadInput("cross-validation needs at least 2 folds and 2 rows");
  std::vector<Rational> prices = {options.price};
  if (validation.choose_price) {
    ASSIGN_OR_RETURN(prices, PricesToTry(field, targets, options));
  }
  const int folds = std::min(validation.folds, rows);
  const std::vector<int> fold_of = internal::Random(options.search.seed).Folds(rows, folds);
  const internal::Budget budget(options.search.limits, internal::kDefaultSeconds);
  const double seconds = budget.nanoseconds() / 1e9;
  internal::Workers workers(options.search.threads);

  const bool nests =
      prices.size() > 1 && folds > 2 && folds <= kMostFoldsToNest && rows <= kMostRowsToNest;
  const int rounds = nests ? folds * (folds + 1) / 2 : folds;

  // For each fold: its own loss at each price, and last that of the constant; and the loss of the
  // other folds, by which its price is chosen.
  std::vector own_losses(folds, std::vector<Real>(prices.size() + 1));
  std::vector other_losses(folds, std::vector<Real>(prices.size()));
  for (int a = 0; a < folds; ++a) {
    for (int b = a; b < (nests ? folds : a + 1); ++b) {
      Fold kept{SparseRows(inputs.width()), PackedRows(targets.width())};
      std::array held = {kept, kept};
      for (int i = 0; i < rows; ++i) {
        Fold& own = fold_of[i] == a ? held[0] : fold_of[i] == b ? held[1] : kept;
        own.inputs.Append(inputs.row(i));
        own.targets.Append(targets.row(i));
        own.weights.push_back(internal::WeightOf(options, i));
      }
      std::vector<absl::StatusOr<Regression>> fits(prices.size() + (a == b ? 1 : 0));
      workers.ForEach(fits.size(), [&](size_t k) {
        RegressOptions own = options;
        own.weights = kept.weights;
        own.search.threads = 1;
        own.search.observer = nullptr;
        own.search.limits.seconds = seconds / 2 / rounds / static_cast<double>(prices.size());
        if (k < prices.size()) own.price = prices[k];
        fits[k] = k < prices.size() ? RegressSparse(field, kept.inputs, kept.targets, own)
                                    : FitConstant(field, kept.targets, own);
      });
      for (size_t k = 0; k < fits.size(); ++k) {
        RETURN_IF_ERROR(fits[k].status());
        const Real loss = LossOn(held[0], *fits[k], options);
        internal::AddTerm(options, loss, a == b ? own_losses[a][k] : other_losses[b][k]);
        if (a != b)
          internal::AddTerm(options, LossOn(held[1], *fits[k], options), other_losses[a][k]);
        for (int c = 0; c < folds && !nests && k < prices.size(); ++c) {
          if (c != a) internal::AddTerm(options, loss, other_losses[c][k]);
        }
      }
    }
  }
  std::vector<Real> losses(prices.size() + 1);
  Real held_out;
  for (int fold = 0; fold < folds; ++fold) {
    for (size_t k = 0; k < losses.size(); ++k)
      internal::AddTerm(options, own_losses[fold][k], losses[k]);
    internal::AddTerm(options, own_losses[fold][BestPrice(other_losses[fold])], held_out);
  }
  const size_t best = BestPrice(absl::MakeConstSpan(losses).first(prices.size()));
  const bool was_stopped = options.search.limits.stop != nullptr && *options.search.limits.stop;
  options.price = prices[best];
  options.search.limits.seconds = seconds / 2;
  ASSIGN_OR_RETURN(Regression regression, RegressSparse(field, inputs, targets, options));
  if (was_stopped)
    return ValidatedRegression{std::move(regression), options.price, std::nullopt, std::nullopt};
  return ValidatedRegression{std::move(regression), options.price, held_out, losses.back()};
}

}  // namespace polydisc
