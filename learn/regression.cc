#include "learn/regression.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/fit_results.h"
#include "learn/internal/row_checks.h"
#include "learn/internal/sparse_planes.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/affine/largest_row.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/consensus/agreed_digits.h"
#include "search/internal/sparse/sparse_solver.h"
#include "search/minimize.h"

namespace polydisc {
namespace {

using internal::AffineProblem;
using internal::BadInput;

// What the report says of a fit, beyond its loss and bound, may take this long after the limit.
constexpr double kSecondsForReport = 0.5;

bool IsAffineInParameters(const ParametricModel& model) {
  return std::ranges::all_of(model.polynomial.terms(), [&](const Polynomial::Term& term) {
    int degree = 0;
    for (const auto& [i, exponent] : term.monomial.powers())
      degree += i >= model.inputs ? exponent : 0;
    return degree <= 1;
  });
}

// The cells of a table that has discs. The Fitter's own rows are then their centres.
struct DiscRows {
  const std::vector<Polydisc>& inputs;
  const std::vector<Polydisc>& targets;
};

// Fits the columns of targets one after the other, from one budget.
class Fitter {
 public:
  Fitter(const ParametricModel& model, const PackedRows& inputs, const PackedRows& targets,
         const RegressOptions& options, const DiscRows* discs)
      : field_(model.polynomial.field()),
        model_(model),
        inputs_(inputs),
        targets_(targets),
        options_(options),
        discs_(discs),
        budget_(options.search.limits, internal::kDefaultSeconds),
        workers_(options.search.threads) {}

  absl::StatusOr<Regression> Run() && {
    const Method method = options_.search.method;
    const bool direct =
        method <= Method::kCertified && IsAffineInParameters(model_) && discs_ == nullptr;
    for (int column = 0; column < targets_.width(); ++column)
      RETURN_IF_ERROR(direct ? Solve(column) : Search(column));
    RETURN_IF_ERROR(internal::SetStatus(field_, options_.search, result_));
    return std::move(result_);
  }

 private:
  Regression::Fit& AddFit(std::vector<Element> parameters) {
    Polynomial polynomial = model_.AtParameters(parameters);
    return result_.fits.emplace_back(
        Regression::Fit{std::move(parameters), std::move(polynomial), {}});
  }

  void AddLoss(const Real& loss) { internal::AddTerm(options_, loss, result_.loss); }

  void AddBound(const Real& bound) {
    if (!result_.lower_bound) result_.lower_bound = 0;
    internal::AddTerm(options_, bound, *result_.lower_bound);
  }

  // The residuals as affine rows in the parameters. Threads take blocks of rows, a few at a time.
  absl::StatusOr<AffineProblem> Linearize(int column) {
    constexpr int kBlock = 256;
    const int rows = inputs_.rows();
    AffineProblem problem(field_, model_.parameters);
    problem.Reserve(rows);
    absl::Status status;
    workers_.InOrder((rows + kBlock - 1) / kBlock,
                     [&](size_t k) {
                       const int begin = static_cast<int>(k) * kBlock;
                       return LinearizeRows(column, begin, std::min(rows, begin + kBlock));
                     },
                     [&](size_t, const absl::StatusOr<AffineProblem>& block) {
                       status = block.status();
                       if (status.ok()) problem.AddRows(*block);
                       return status.ok();
                     });
    RETURN_IF_ERROR(status);
    return problem;
  }

  absl::StatusOr<AffineProblem> LinearizeRows(int column, int begin, int end) const {
    const int n = model_.parameters;
    AffineProblem problem(field_, n);
    problem.Reserve(end - begin);
    std::vector<Element> row;
    for (int i = begin; i < end; ++i) {
      const std::vector<Element> inputs = inputs_.row(i);
      row.assign(n + 1, Element());
      row[n] = -targets_.at(i, column);
      for (const auto& [monomial, coefficient] : model_.polynomial.terms()) {
        Element value = coefficient;
        int slot = n;
        for (const auto& [variable, exponent] : monomial.powers()) {
          if (variable >= model_.inputs) {
            slot = variable - model_.inputs;
          } else {
            value *= exponent == 1 ? inputs[variable] : inputs[variable].Pow(exponent);
          }
        }
        row[slot] += value;
      }
      if (const absl::Status added =
              problem.AddRow(row, internal::WeightOf(options_, i), options_.power.value_or(1));
          !added.ok())
        return internal::At(absl::StrCat("row ", i + 1), added);
    }
    return problem;
  }

  absl::StatusOr<internal::AffineSolution> SolveAsSparse(const AffineProblem& dense,
                                                         internal::Resources& resources) const {
    internal::SparseProblem sparse = internal::SparseProblem::Of(dense);
    sparse.price = options_.price;
    // The intercept is a parameter that multiplies no input. Of several, any one does the same.
    std::vector<int> degrees(model_.parameters);
    for (const Polynomial::Term& term : model_.polynomial.terms()) {
      for (const auto& [variable, exponent] : term.monomial.powers()) {
        if (variable < model_.inputs) continue;
        int& degree = degrees[variable - model_.inputs];
        degree = std::max(degree, static_cast<int>(term.monomial.degree()));
      }
    }
    for (int j = 0; j < model_.parameters; ++j) {
      if (degrees[j] == 1) sparse.intercept = j;
    }
    ASSIGN_OR_RETURN(internal::Certificate found,
                     SolveSparse(sparse, options_.search.start, resources));
    const auto dependent = DependentUnknowns(dense, budget_.WithGrace(kSecondsForReport));
    return internal::AffineSolution{
        std::move(found), dense.unknowns() - static_cast<int>(dependent ? dependent->size() : 0)};
  }

  absl::Status Solve(int column) {
    ASSIGN_OR_RETURN(const AffineProblem problem, Linearize(column));
    const MinimizeOptions& search = options_.search;
    internal::Resources resources{budget_, workers_, search.seed};
    internal::ReportCoefficients(field_, search, resources);
    const auto solve = [&]() -> absl::StatusOr<internal::AffineSolution> {
      if (!options_.power) return internal::MinimizeLargestRow(problem, search.start, budget_);
      if (!options_.price.is_zero() || internal::IsSparse(problem))
        return SolveAsSparse(problem, resources);
      if (problem.unknowns() == 1 && !search.start) return internal::MinimizeInOneUnknown(problem);
      return internal::SolveAffine(problem, search.start, resources);
    };
    ASSIGN_OR_RETURN(const internal::AffineSolution solution, solve());
    Regression::Fit& fit = AddFit(solution.certificate.point);
    const AffineProblem::Homogeneous point = problem.Homogenize(fit.parameters);
    std::vector<int64_t> levels(problem.rows());
    workers_.ForRanges(levels.size(), [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) levels[i] = problem.LevelAt(static_cast<int>(i), point);
    });
    const Rational step = field_.step();
    for (const int64_t level : levels) {
      fit.agreement.push_back(level == internal::kInfiniteLevel ? Valuation::Infinity()
                                                                : Valuation(level * step));
    }
    fit.agreed = internal::AgreedDigits(problem, fit.parameters, levels,
                                        search.start ? problem.unknowns() : solution.rank, workers_,
                                        budget_.WithGrace(kSecondsForReport));
    AddLoss(solution.certificate.loss);
    AddBound(solution.certificate.lower_bound);
    result_.region = search.start;
    result_.rank_deficient |= !search.start && solution.rank < problem.unknowns();
    if (solution.certificate.lower_bound < solution.certificate.loss) budget_.Exhausted();
    result_.stopped_by = budget_.stopped_by();
    return absl::OkStatus();
  }

  DiscPolynomial Residual(int row, int column) const {
    const Polynomial target = Polynomial::Constant(field_, targets_.at(row, column));
    if (discs_ == nullptr) return model_.AtInputs(inputs_.row(row)) - target;
    const DiscPolynomial prediction = model_.AtDiscs(discs_->inputs[row]);
    DiscPolynomial residual = prediction.parts()[0].polynomial - target;
    residual.AddUnknown(Polynomial::Constant(field_, field_.One()),
                        discs_->targets[row][column].radius());
    for (size_t k = 1; k < prediction.parts().size(); ++k)
      residual.AddUnknown(prediction.parts()[k].polynomial, prediction.parts()[k].size);
    return residual;
  }

  absl::Status Search(int column) {
    Objective objective = Objective::Constant(field_, 0);
    for (int i = 0; i < inputs_.rows(); ++i) {
      const Objective residual = Objective::Abs(Residual(i, column));
      Objective term = options_.power ? residual.Pow(*options_.power) : residual;
      if (!options_.weights.empty()) term = Real(options_.weights[i]) * term;
      objective = options_.power ? std::move(objective) + term : Max(std::move(objective), term);
    }
    objective.set_dimension(model_.parameters);
    MinimizeOptions search = options_.search;
    if (search.limits.seconds || search.method <= Method::kCertified)
      search.limits = budget_.ForOneOf(targets_.width() - column);
    ASSIGN_OR_RETURN(const Summary summary, Minimize(objective, search));
    Regression::Fit& fit = AddFit(summary.minimizer.center());
    const Polydisc point = Polydisc::Point(field_, fit.parameters);
    for (int i = 0; i < inputs_.rows(); ++i) {
      const DiscPolynomial residual = Residual(i, column);
      Magnitude open = field_.Abs({});
      for (size_t k = 1; k < residual.parts().size(); ++k)
        open = std::max(open, residual.parts()[k].size * residual.parts()[k].polynomial.Abs(point));
      const Magnitude miss = residual.parts()[0].polynomial.Abs(point);
      fit.agreement.push_back(miss <= open ? Valuation::Infinity() : miss.valuation());
      AddLoss(std::max(miss, open).Pow(options_.power.value_or(1)).absolute() *
              internal::WeightOf(options_, i));
    }
    if (discs_ != nullptr && IsAffineInParameters(model_) && !search.start) {
      ASSIGN_OR_RETURN(const AffineProblem centers, Linearize(column));
      const auto dependent =
          internal::DependentUnknowns(centers, budget_.WithGrace(kSecondsForReport));
      result_.rank_deficient |= dependent && !dependent->empty();
    }
    if (summary.lower_bound) AddBound(*summary.lower_bound);
    result_.method = summary.method;
    // The sum of the targets' bounds holds where each of them does.
    if (!result_.region) result_.region = summary.region;
    for (int i = 0; summary.region && i < model_.parameters; ++i) {
      Disc& common = (*result_.region)[i];
      if (common.Contains((*summary.region)[i])) common = (*summary.region)[i];
    }
    result_.stopped_by = summary.stopped_by;
    return absl::OkStatus();
  }

  const Field& field_;
  const ParametricModel& model_;
  const PackedRows& inputs_;
  const PackedRows& targets_;
  const RegressOptions& options_;
  const DiscRows* discs_;  // Null for exact data.
  internal::Budget budget_;
  internal::Workers workers_;
  Regression result_;
};

absl::StatusOr<Regression> CheckAndFit(const Field& field, const PackedRows& inputs,
                                       const PackedRows& targets, const RegressOptions& options,
                                       const DiscRows* discs) {
  RETURN_IF_ERROR(internal::CheckRegression(inputs.rows(), targets, options));
  if (discs == nullptr && inputs.width() >= internal::kMostDenseUnknowns &&
      internal::IsPlaneFit(options))
    return internal::FitSparsePlanes(field, SparseRows::Of(inputs), targets, options);
  ASSIGN_OR_RETURN(
      const ParametricModel model,
      internal::ModelFor(field, inputs, options.model, options.degree, options.intercept));
  if (!options.price.is_zero() && (discs != nullptr || !IsAffineInParameters(model)))
    return BadInput("a price needs exact cells, and a model that is affine in its parameters");
  if (discs != nullptr &&
      static_cast<double>(inputs.rows()) * static_cast<double>(model.polynomial.terms().size()) >
          1e6)
    return BadInput("the rows times the terms of the model are past the limit of 10^6 for discs");
  RETURN_IF_ERROR(internal::CheckSearch(field, model.parameters, options.search));
  return Fitter(model, inputs, targets, options, discs).Run();
}

absl::StatusOr<PackedRows> PackCenters(const Field& field, const std::vector<Polydisc>& rows,
                                       const char* what) {
  Rows centers(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    for (const Disc& disc : rows[i]) {
      if (disc.field() != field) return BadInput("row ", i + 1, " is not over ", field.name());
      centers[i].push_back(disc.center());
    }
  }
  return internal::Pack(centers, what);
}

}  // namespace

std::vector<Element> Regression::Predict(absl::Span<const Element> inputs) const {
  std::vector<Element> outputs;
  outputs.reserve(fits.size());
  for (const Fit& fit : fits) outputs.push_back(fit.polynomial(inputs));
  return outputs;
}

absl::StatusOr<Regression> Regress(const Field& field, const Rows& inputs, const Rows& targets,
                                   const RegressOptions& options) {
  ASSIGN_OR_RETURN(const PackedRows x, internal::Pack(inputs, "inputs"));
  ASSIGN_OR_RETURN(const PackedRows y, internal::Pack(targets, "targets"));
  return RegressPacked(field, x, y, options);
}

absl::StatusOr<Regression> RegressPacked(const Field& field, const PackedRows& inputs,
                                         const PackedRows& targets, const RegressOptions& options) {
  return CheckAndFit(field, inputs, targets, options, nullptr);
}

absl::StatusOr<Regression> RegressSparse(const Field& field, const SparseRows& inputs,
                                         const PackedRows& targets, const RegressOptions& options) {
  constexpr double kMostDenseCells = 2e8;
  RETURN_IF_ERROR(internal::CheckRegression(inputs.rows(), targets, options));
  if (internal::IsPlaneFit(options) &&
      (inputs.width() >= internal::kMostDenseUnknowns ||
       internal::IsSparse(static_cast<double>(inputs.entries()), inputs.rows(), inputs.width())))
    return internal::FitSparsePlanes(field, inputs, targets, options);
  if (static_cast<double>(inputs.rows()) * inputs.width() > kMostDenseCells)
    return BadInput(
        "rows times inputs are past the limit of 2*10^8, which only a plane with a finite power "
        "may pass");
  return RegressPacked(field, inputs.ToPacked(), targets, options);
}

std::vector<Element> ValuesAt(const Polynomial& f, const SparseRows& rows) {
  // The coefficients of a plane, or else the cells of one row after another.
  std::vector<Element> dense(rows.width());
  const bool is_plane = f.degree() <= 1;
  for (const auto& [monomial, c] : f.terms()) {
    if (is_plane && monomial.degree() == 1) dense[monomial.powers()[0].variable] = c;
  }
  const Element constant = f.constant_term();
  std::vector<Element> values(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) {
    if (is_plane) {
      values[i] = rows.Dot(i, dense) + constant;
      continue;
    }
    for (const auto& [column, value] : rows.row(i)) dense[column] = value;
    values[i] = f(dense);
    for (const SparseRows::Entry& entry : rows.row(i)) dense[entry.column] = Element();
  }
  return values;
}

absl::StatusOr<Regression> RegressOnDiscs(const Field& field, const std::vector<Polydisc>& inputs,
                                          const std::vector<Polydisc>& targets,
                                          const RegressOptions& options) {
  ASSIGN_OR_RETURN(const PackedRows x, PackCenters(field, inputs, "inputs"));
  ASSIGN_OR_RETURN(const PackedRows y, PackCenters(field, targets, "targets"));
  const DiscRows discs{inputs, targets};
  const bool exact = std::ranges::all_of(inputs, &Polydisc::is_point) &&
                     std::ranges::all_of(targets, &Polydisc::is_point);
  return CheckAndFit(field, x, y, options, exact ? nullptr : &discs);
}

absl::StatusOr<Regression> SolveLinearSystem(const Field& field, const Rows& a,
                                             absl::Span<const Element> y,
                                             const MinimizeOptions& search) {
  Rows targets;
  for (const Element& value : y) targets.push_back({value});
  return Regress(field, a, targets, {.intercept = false, .search = search});
}

Disc PredictedDisc(const Polynomial& f, const Polydisc& row) {
  const Element value = f(row.center());
  return Disc::FromRadius(f.field(), value, (f - Polynomial::Constant(f.field(), value)).Abs(row));
}

}  // namespace polydisc
