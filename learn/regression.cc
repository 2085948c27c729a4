#include "learn/regression.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "learn/internal/row_checks.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/affine/largest_row.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/consensus/agreed_digits.h"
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
    if (!result_.loss.is_exact() || !result_.lower_bound.value_or(0).is_exact())
      return internal::LossPastLimit();
    if (result_.lower_bound)
      result_.status =
          internal::StatusOfGap(result_.loss - *result_.lower_bound,
                                internal::Tolerance(field_, options_.search.precision));
    if (result_.status == Status::kOptimal) result_.stopped_by.clear();
    return std::move(result_);
  }

 private:
  Regression::Fit& AddFit(std::vector<Element> parameters) {
    Polynomial polynomial = model_.AtParameters(parameters);
    return result_.fits.emplace_back(
        Regression::Fit{std::move(parameters), std::move(polynomial), {}});
  }

  void AddLoss(const Real& loss) {
    result_.loss = options_.power ? result_.loss + loss : std::max(result_.loss, loss);
  }

  void AddBound(const Real& bound) {
    const Real so_far = result_.lower_bound.value_or(0);
    result_.lower_bound = options_.power ? so_far + bound : std::max(so_far, bound);
  }

  // The residuals as affine rows in the parameters. Threads take blocks of rows, a few at a time.
  absl::StatusOr<AffineProblem> Linearize(int column) {
    constexpr int kBlock = 256;
    constexpr int kBlocksAtATime = 16;
    const int rows = inputs_.rows();
    AffineProblem problem(field_, model_.parameters);
    problem.Reserve(rows);
    for (int first = 0; first < rows; first += kBlock * kBlocksAtATime) {
      std::vector<absl::StatusOr<AffineProblem>> blocks(
          std::min(kBlocksAtATime, (rows - first + kBlock - 1) / kBlock));
      workers_.ForEach(blocks.size(), [&](size_t k) {
        const int begin = first + static_cast<int>(k) * kBlock;
        blocks[k] = LinearizeRows(column, begin, std::min(rows, begin + kBlock));
      });
      for (const absl::StatusOr<AffineProblem>& block : blocks) {
        RETURN_IF_ERROR(block.status());
        problem.AddRows(*block);
      }
    }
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
      if (const absl::Status added = problem.AddRow(row, 1, options_.power.value_or(1));
          !added.ok())
        return internal::At(absl::StrCat("row ", i + 1), added);
    }
    return problem;
  }

  absl::Status Solve(int column) {
    ASSIGN_OR_RETURN(const AffineProblem problem, Linearize(column));
    const MinimizeOptions& search = options_.search;
    internal::Resources resources{budget_, workers_, search.seed};
    if (search.observer) {
      resources.report = [&](const internal::Certificate& so_far) {
        const Progress progress{budget_.nodes(), budget_.nodes(),
                                Polydisc::Point(field_, so_far.point), so_far.loss,
                                so_far.lower_bound};
        if (!search.observer(progress)) budget_.Stop("stopped by the observer");
      };
    }
    const auto solve = [&]() -> absl::StatusOr<internal::AffineSolution> {
      if (!options_.power) return internal::MinimizeLargestRow(problem, search.start, budget_);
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
      objective = options_.power ? std::move(objective) + residual.Pow(*options_.power)
                                 : Max(std::move(objective), residual);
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
      AddLoss(std::max(miss, open).Pow(options_.power.value_or(1)).absolute());
    }
    if (discs_ != nullptr && IsAffineInParameters(model_) && !search.start) {
      ASSIGN_OR_RETURN(const AffineProblem centers, Linearize(column));
      const auto dependent =
          internal::DependentUnknowns(centers, budget_.WithGrace(kSecondsForReport));
      result_.rank_deficient |= dependent && !dependent->empty();
    }
    if (summary.lower_bound) AddBound(*summary.lower_bound);
    result_.method = summary.method;
    result_.region = summary.region;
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
  if (inputs.rows() != targets.rows())
    return BadInput("there are ", inputs.rows(), " rows of inputs but ", targets.rows(),
                    " of targets");
  ASSIGN_OR_RETURN(
      const ParametricModel model,
      internal::ModelFor(field, inputs, options.model, options.degree, options.intercept));
  if (targets.width() == 0) return BadInput("there is no target");
  if (options.power && (*options.power * 1000 < 1 || *options.power > internal::kMaxPower)) {
    return BadInput("the power must be within the limits of 1/1000 and ", internal::kMaxPower);
  }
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

}  // namespace polydisc
