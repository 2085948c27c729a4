// Regression over K: the polynomial that minimises the sum of |prediction - target|^power.

#ifndef POLYDISC_LEARN_REGRESSION_H_
#define POLYDISC_LEARN_REGRESSION_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/packed_rows.h"
#include "field/sparse_rows.h"
#include "functions/disc_polynomial.h"
#include "functions/polynomial.h"
#include "search/options.h"
#include "search/summary.h"

namespace polydisc {

// Each row is one observation.
using Rows = std::vector<std::vector<Element>>;

// A polynomial in the inputs x_0, ..., x_(inputs - 1) and in parameters, which are the further
// variables.
struct ParametricModel {
  // A parameter for each monomial up to this degree, in their order but with the constant last.
  // Fails past 500 parameters.
  static absl::StatusOr<ParametricModel> OfDegree(const Field& field, int inputs, int degree,
                                                  bool intercept = true);

  // The polynomial in the parameters, numbered from 0, at one row of inputs.
  Polynomial AtInputs(absl::Span<const Element> row) const;

  // The same where the inputs are known only to lie in these discs.
  DiscPolynomial AtDiscs(const Polydisc& row) const;

  // The polynomial in the inputs, at these parameters.
  Polynomial AtParameters(absl::Span<const Element> values) const;

  Polynomial polynomial;
  int inputs = 0;
  int parameters = 0;
};

struct RegressOptions {
  // From 1/1000 to 10,000. Without one the loss is the largest |prediction - target|.
  std::optional<Rational> power = 2;

  // The model is the general polynomial of this degree, unless `model` gives another.
  int degree = 1;
  bool intercept = true;
  std::optional<ParametricModel> model = std::nullopt;

  // By default the certified solver. It searches all of K^n if the model is affine in its
  // parameters.
  MinimizeOptions search = {};

  // A positive factor for each row's term; or none, for 1.
  std::vector<Rational> weights = {};

  // What each parameter that is not 0 adds to the loss, apart from the intercept. It keeps a model
  // with thousands of inputs from learning its rows by heart. It needs exact data, a power, a model
  // that is affine in its parameters, and the certified solver with no start.
  Rational price = 0;
};

struct Regression {
  // The fit to one column of targets.
  struct Fit {
    std::vector<Element> parameters;
    Polynomial polynomial;  // In the inputs.

    // For each row, the valuation of the residual: how many digits are right. It is infinite where
    // the model passes through the row.
    std::vector<Valuation> agreement;

    // For each parameter, the digits that more rows agree on than chance explains. If the model
    // passes exactly through many rows, these are points. If every row is noisy from some digit on,
    // they are discs, and the exact parameters are long fractions inside them. Discs that hold 0
    // mean that no digit is agreed. Empty for a heuristic, for data with discs, and for a model
    // that is not affine in its parameters.
    std::optional<Polydisc> agreed = std::nullopt;
  };

  std::vector<Element> Predict(absl::Span<const Element> inputs) const;

  std::vector<Fit> fits;

  // Over all the targets, and with any price. The rest is as in Summary.
  Real loss;
  std::optional<Real> lower_bound;
  Status status = Status::kHeuristic;
  Method method = Method::kCertified;
  std::optional<Polydisc> region;
  std::string stopped_by;

  // Whether other parameters give the same prediction on every row, so that no minimiser is unique.
  bool rank_deficient = false;
};

absl::StatusOr<Regression> Regress(const Field& field, const Rows& inputs, const Rows& targets,
                                   const RegressOptions& options = {});

// The same for a large table, in a fraction of the memory.
absl::StatusOr<Regression> RegressPacked(const Field& field, const PackedRows& inputs,
                                         const PackedRows& targets,
                                         const RegressOptions& options = {});

// The same for inputs that are mostly 0, such as tags or categories. A model of degree 1 takes any
// number of them, with time and memory for each step that are linear in the entries. No proof is
// then in reach unless the rows fall into small groups: docs/sparse.md says what is found.
// Fit::agreed may be empty, and past 500 parameters or 2*10^6 cells `rank_deficient` only says that
// the parameters outnumber the rows.
absl::StatusOr<Regression> RegressSparse(const Field& field, const SparseRows& inputs,
                                         const PackedRows& targets,
                                         const RegressOptions& options = {});

// The value of a fitted polynomial at each row. Requires rows that have all its variables.
std::vector<Element> ValuesAt(const Polynomial& f, const SparseRows& rows);

struct ValidationOptions {
  int folds = 5;

  // Whether to try several prices in the place of RegressOptions::price, and keep the one with the
  // least held-out loss.
  bool choose_price = false;
};

struct ValidatedRegression {
  Regression regression;  // Fitted to all rows.
  Rational price;

  // The loss of each row under a fit to the other folds, added up and with no price. If the price
  // is chosen, each fold chooses its own without its rows. Then the same for the best constant.
  // Both are empty if the search was asked to stop.
  std::optional<Real> held_out_loss;
  std::optional<Real> constant_loss;
};

// RegressSparse with cross-validation. The folds share half of the time limit.
absl::StatusOr<ValidatedRegression> FitAndValidateRegression(
    const Field& field, const SparseRows& inputs, const PackedRows& targets,
    RegressOptions options = {}, const ValidationOptions& validation = {});

// Regress for data that is known to some digits. Each row has a disc for each input, and for each
// target. A residual is the supremum over the row's discs, so it is at least what they leave open.
// A row counts as passed through if its residual is no more than that. Of equally good parameters,
// the simplest are returned.
absl::StatusOr<Regression> RegressOnDiscs(const Field& field, const std::vector<Polydisc>& inputs,
                                          const std::vector<Polydisc>& targets,
                                          const RegressOptions& options = {});

// The x that minimises the sum of |A x - y|^2, as the parameters of the one fit. If the system has
// a solution, the loss is 0.
absl::StatusOr<Regression> SolveLinearSystem(const Field& field, const Rows& a,
                                             absl::Span<const Element> y,
                                             const MinimizeOptions& search = {});

// The polynomial of least degree through up to 1,000 points. Fails if an x has two values.
absl::StatusOr<Polynomial> InterpolatePolynomial(const Field& field, absl::Span<const Element> x,
                                                 absl::Span<const Element> y);

// A disc that holds every value of f on inputs that are known only to lie in `row`.
Disc PredictedDisc(const Polynomial& f, const Polydisc& row);

}  // namespace polydisc

#endif  // POLYDISC_LEARN_REGRESSION_H_
