#include "search/internal/monotone/monotone_solver.h"

#include <algorithm>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "search/internal/affine/largest_row.h"
#include "search/internal/certified.h"
#include "search/internal/monotone/affine_atoms.h"
#include "search/internal/monotone/monotone_bound.h"
#include "search/internal/monotone/operands.h"
#include "search/internal/monotone/range_bound.h"
#include "search/internal/monotone/simplest_point.h"
#include "search/internal/monotone/trend.h"
#include "search/internal/monotone/value_range.h"
#include "search/internal/variable_groups.h"
#include "search/internal/whole_space.h"

namespace polydisc::internal {
namespace {

// Each rule copies the operands that it makes, so below this depth they stay whole.
constexpr int kDeepestRule = 12;

// With more unknowns, the search on ranges has no chance of proving a sum before cells do.
constexpr int kMostUnknownsForRanges = 20;

// A core is not solved to more than about 100,000 bits.
constexpr double kLog2SmallestTolerance = -1e5;

// A monotone objective on a region, or on all of K^n.
struct Problem {
  Program program;
  std::optional<Polydisc> region;
  Real tolerance;
  int depth = 0;
  bool is_monotone = true;  // SolveInItsVariables finds out.

  Problem Operand(Program operand, Real own_tolerance) const {
    return {std::move(operand), region, std::move(own_tolerance), depth + 1};
  }
  std::vector<Element> Origin() const {
    return region ? region->center() : std::vector<Element>(program.dimension);
  }
};

struct Solution {
  std::vector<Element> point;
  Enclosure bound;  // A number that no loss is below.

  // Whether the point is known to be a minimiser, even if rounding hides that.
  bool is_minimum = false;

  // As in Certificate. Both the bound and `is_minimum` are then for that polydisc alone.
  bool in_region = false;

  // Whether its coordinates are known to have no needless digits.
  bool is_short = false;
};

Solution FromCertificate(Certificate certificate) {
  const bool closed = certificate.loss == certificate.lower_bound;
  return {std::move(certificate.point), std::move(certificate.lower_bound), closed,
          certificate.in_region};
}

// A bound for the points at which each |f| is at least least_size(f).
Real LeastWithSizesFrom(const Program& program, const Encloser& encloser,
                        absl::FunctionRef<Real(const Polynomial&)> least_size) {
  const auto size = [&](int atom) {
    return ValueRange{least_size(program.atoms[atom]), Real::Infinity()};
  };
  return RangesOf(program, encloser, size).back().Least(encloser);
}

// For when there is no time to search. No monotone loss is below that with every |f| at 0.
Solution Unsearched(const Problem& problem, const Encloser& encloser, std::vector<Element> point) {
  return {std::move(point),
          problem.is_monotone
              ? encloser.WithSizes(problem.program, [](int) { return 0; })
              : LeastWithSizesFrom(problem.program, encloser, [](const Polynomial&) { return 0; })};
}

bool HasAffineAtoms(const Program& program) {
  return std::ranges::all_of(program.atoms, [](const Polynomial& f) { return f.degree() <= 1; });
}

// The operands, joined again where they share variables. Constants join the first.
std::vector<Program> IndependentOperands(std::vector<Program> operands, Op op) {
  std::vector<std::vector<int>> variables;
  variables.reserve(operands.size());
  std::vector<Program> members;
  for (const Program& operand : operands) {
    if (variables.emplace_back(VariablesOf(operand)).empty()) members.push_back(operand);
  }
  std::vector<Program> joined;
  for (const VariableGroup& group : GroupByVariables(operands[0].dimension, variables)) {
    for (const int k : group.summands) members.push_back(std::move(operands[k]));
    joined.push_back(Joined(std::exchange(members, {}), op));
  }
  return joined;
}

// The terms of max(w * |a . x + c|^q, ...), if that is the program, with one q. Constants are left
// out, since a minimiser without them is one with them.
std::optional<AffineProblem> LargestRowProblem(const std::vector<Program>& operands) {
  const int n = operands[0].dimension;
  AffineProblem problem(operands[0].field, n);
  for (const Program& operand : operands) {
    if (operand.atoms.empty()) continue;
    const std::optional<AbsoluteSum> sum = PlainSumOf(operand);
    if (!sum || !sum->constant.is_zero() || sum->terms.size() != 1 || !IsAffine(sum->terms[0]))
      return std::nullopt;
    const auto& [f, power] = sum->terms[0].factors[0];
    if ((problem.rows() > 0 && power != problem.kinds().power(0)) ||
        !problem.AddRow(RowOf(f, n), sum->terms[0].weight, power).ok())
      return std::nullopt;
  }
  return problem;
}

class MonotoneSolver {
 public:
  explicit MonotoneSolver(int precision) : precision_(precision) {}

  absl::StatusOr<Solution> Solve(Problem problem, Resources& resources) const {
    const OwnVariables own(VariablesOf(problem.program));
    if (own.size() == problem.program.dimension && own.size() > 0)
      return SolveInItsVariables(problem, resources);
    const std::vector<Element> origin = problem.Origin();
    ASSIGN_OR_RETURN(Solution solution, SolveOperand(problem, problem.program, problem.tolerance,
                                                     problem.depth, own, origin, resources));
    solution.point = own.Place(solution.point, origin);
    return solution;
  }

  // With enough bits for values as large as that at the origin.
  static Encloser EncloserFor(const Problem& problem) {
    const Real size = Encloser(problem.program, 1).At(problem.program, problem.Origin()).high();
    return {problem.program, problem.tolerance, size.is_finite() ? size.Log2() : 0};
  }

 private:
  // The result's point has only the operand's own variables. Reports have the others from `others`.
  absl::StatusOr<Solution> SolveOperand(const Problem& whole, Program operand,
                                        const Real& tolerance, int depth, const OwnVariables& own,
                                        const std::vector<Element>& others,
                                        Resources& resources) const {
    for (Polynomial& f : operand.atoms) f = own.Renumber(f);
    operand.dimension = own.size();
    Problem problem{std::move(operand), own.Project(whole.region), tolerance, depth};
    if (own.size() == 0) return Solution{{}, EncloserFor(problem).At(problem.program, {}), true};
    Resources inner = resources;
    if (resources.report) {
      inner.report = [&](const Certificate& so_far) {
        resources.report({own.Place(so_far.point, others), so_far.loss, so_far.lower_bound});
      };
    }
    return SolveInItsVariables(problem, inner);
  }

  absl::StatusOr<Solution> SolveInItsVariables(Problem& problem, Resources& resources) const {
    const Program& program = problem.program;
    const int n = program.dimension;
    if (const std::optional<AbsoluteSum> sum = PlainSumOf(program)) {
      ASSIGN_OR_RETURN(Certificate certificate, SolveSum(program.field, n, *sum, problem.region,
                                                         problem.tolerance, precision_, resources));
      return FromCertificate(std::move(certificate));
    }
    if (const std::optional<AbsoluteSum> sum = SignedSumOf(program);
        sum && SuitsCells(sum->terms, n, n > kMostDenseUnknowns))
      return SolveSignedSum(problem, *sum, resources);
    problem.is_monotone = IsMonotone(program);
    const Encloser encloser = EncloserFor(problem);
    if (problem.depth > kDeepestRule) return Search(problem, encloser, resources);
    const Op op = program.code.back().op == Op::kSubtract ? Op::kAdd : program.code.back().op;
    const std::vector<int> starts = OperandStarts(program);
    const int core = CoreOf(program, starts);
    if (problem.is_monotone && core + 1 < std::ssize(starts))
      return SolveByCore(problem, encloser, starts[core], core, resources);
    if (op != Op::kAdd && op != Op::kMax && op != Op::kMin)
      return Search(problem, encloser, resources);
    std::vector<Program> operands = Operands(program, op);
    if (op == Op::kMax && n <= kMostDenseUnknowns) {
      if (const std::optional<AffineProblem> rows = LargestRowProblem(operands)) {
        Certificate best = MinimizeLargestRow(*rows, problem.region, resources.budget).certificate;
        if (!best.loss.is_exact()) return LossPastLimit();
        resources.budget.Spend();
        if (best.lower_bound < best.loss)
          return Unsearched(problem, encloser, std::move(best.point));
        return Solution{best.point, encloser.At(program, best.point), true};
      }
    }
    if (op != Op::kMin) operands = IndependentOperands(std::move(operands), op);
    return operands.size() > 1 ? SolveApart(problem, encloser, std::move(operands), op, resources)
                               : Search(problem, encloser, resources);
  }

  absl::StatusOr<Solution> SolveSignedSum(const Problem& problem, const AbsoluteSum& sum,
                                          Resources& resources) const {
    const Program& program = problem.program;
    const auto rival = [&](const std::optional<Polydisc>& region,
                           Resources& own) -> absl::StatusOr<Certificate> {
      const Encloser encloser = EncloserFor(problem);
      ASSIGN_OR_RETURN(Solution found,
                       Search({program, region, problem.tolerance, 0, false}, encloser, own));
      const Real loss = encloser.At(program, found.point).high();
      return Certificate{std::move(found.point), loss - sum.constant,
                         found.bound.low() - sum.constant, false, found.in_region};
    };
    CellProblem cells{program.field,  program.dimension, sum.terms,
                      problem.region, problem.tolerance, precision_};
    if (program.dimension <= kMostUnknownsForRanges) cells.rival = rival;
    ASSIGN_OR_RETURN(Certificate certificate, SolveSumByCells(std::move(cells), resources));
    certificate.loss += sum.constant;
    certificate.lower_bound += sum.constant;
    Solution solution = FromCertificate(std::move(certificate));
    solution.is_short = true;
    return solution;
  }

  // The end of the smallest operand that holds all the atoms.
  static int CoreOf(const Program& program, const std::vector<int>& starts) {
    const auto is_atom = [](Instruction step) {
      return step.op == Op::kAbs || step.op == Op::kVal;
    };
    const auto first = std::ranges::find_if(program.code, is_atom) - program.code.begin();
    auto last =
        static_cast<int>(program.code.rend() -
                         std::find_if(program.code.rbegin(), program.code.rend(), is_atom) - 1);
    while (starts[last] > first) ++last;
    return last;
  }

  // The function around the core may stretch the core's gap, so the core is solved again, to a
  // smaller tolerance, until the gap of the whole is small enough.
  absl::StatusOr<Solution> SolveByCore(const Problem& problem, const Encloser& encloser, int first,
                                       int last, Resources& resources) const {
    const Program& program = problem.program;
    Program core = Slice(program, first, last);
    const Op atom = core.code[0].op;
    if (first == last) core.code[0].op = Op::kAbs;
    const std::optional<Trend> trend = TrendOf(core);
    if (trend == Trend::kFalling) core = Negated(std::move(core));
    Program outer = program;
    outer.code.erase(outer.code.begin() + first, outer.code.begin() + last);
    outer.code[first] = {Op::kFunction};
    // A bound may be lower than any value that the core takes, where the outer function is unknown.
    const Enclosure floor = encloser.WithSizes(core, [](int) { return 0; });
    for (Real tolerance = problem.tolerance;; tolerance = tolerance.Pow(3)) {
      ASSIGN_OR_RETURN(Solution solution, Solve(problem.Operand(core, tolerance), resources));
      const Enclosure least = encloser.Binary(Op::kMax, solution.bound, floor);
      solution.bound = encloser.Run(outer, [&](Instruction) {
        if (first == last) return encloser.Atom(atom, least.low());
        return trend == Trend::kFalling ? -least : least;
      });
      const Enclosure gap =
          encloser.Binary(Op::kSubtract, encloser.At(program, solution.point), solution.bound);
      if (solution.is_minimum || !gap.high().is_finite() ||
          encloser.rounding().IsAtMost(gap, problem.tolerance) ||
          tolerance.Log2() < kLog2SmallestTolerance || resources.budget.Exhausted() ||
          resources.budget.is_shard())
        return solution;
    }
  }

  absl::StatusOr<Solution> SolveApart(const Problem& problem, const Encloser& encloser,
                                      std::vector<Program> operands, Op op,
                                      Resources& resources) const {
    const Real tolerance = op == Op::kAdd ? problem.tolerance / operands.size() : problem.tolerance;
    // Small operands first, so that a hard one does not take their time.
    std::ranges::stable_sort(operands, {},
                             [](const Program& operand) { return operand.code.size(); });
    std::optional<Solution> whole;
    Enclosure least_loss;
    const std::vector<Element> origin = problem.Origin();
    for (const Program& operand : operands) {
      const OwnVariables variables(VariablesOf(operand));
      ASSIGN_OR_RETURN(Solution own, SolveOperand(problem, operand, tolerance, problem.depth + 1,
                                                  variables, origin, resources));
      // Each operand of a sum or a maximum sets its own variables, in time that does not grow with
      // the others.
      own.point = variables.Place(
          own.point, whole && op != Op::kMin ? std::move(whole->point) : std::vector(origin));
      const Enclosure loss = encloser.At(operand, own.point);
      if (!whole) {
        whole = std::move(own);
        least_loss = loss;
        continue;
      }
      whole->bound = encloser.Binary(op, whole->bound, own.bound);
      whole->is_minimum &= own.is_minimum;
      whole->in_region |= own.in_region;
      if (op != Op::kMin) {
        whole->point = std::move(own.point);
      } else if (!encloser.rounding().IsAtMost(least_loss, loss)) {
        whole->is_minimum &= encloser.rounding().IsAtMost(loss, least_loss);
        whole->point = std::move(own.point);
        least_loss = loss;
      }
    }
    if (op != Op::kMin || !whole->in_region) return *std::move(whole);
    // The best point may be outside the polydisc on which another operand has its bound.
    Problem boxed = problem;
    boxed.region = BoxAround(problem.program.field, whole->point);
    if (boxed.region == Polydisc::Gauss(problem.program.field, problem.program.dimension))
      return *std::move(whole);
    ASSIGN_OR_RETURN(Solution again,
                     SolveApart(boxed, encloser, std::move(operands), op, resources));
    if (!encloser.rounding().IsAtMost(encloser.At(problem.program, again.point), least_loss)) {
      again.point = std::move(whole->point);
      again.is_minimum = false;
    }
    again.in_region = true;
    return again;
  }

  absl::StatusOr<Solution> SearchWholeSpace(const Problem& problem, const Encloser& encloser,
                                            Resources& resources) const {
    const auto solve = [&](const AtomsInRegion& changed,
                           Resources& own) -> absl::StatusOr<Certificate> {
      Program program = problem.program;
      own.enough.reset();  // The bound of an operand is not on the scale of the whole.
      program.atoms = changed.atoms;
      program.dimension = changed.dimension;
      program = FoldConstantAtoms(program);
      ASSIGN_OR_RETURN(Solution found,
                       Solve({program, changed.region, problem.tolerance, problem.depth}, own));
      const Enclosure loss = encloser.Comparable(encloser.At(program, found.point));
      const Enclosure bound = found.is_minimum ? loss : encloser.Comparable(found.bound);
      return Certificate{std::move(found.point), loss.high(), bound.low(), false, found.in_region};
    };
    const Program& program = problem.program;
    const Enclosure floor = encloser.Comparable(Unsearched(problem, encloser, {}).bound);
    ASSIGN_OR_RETURN(Certificate certificate,
                     SolveOnWholeSpace(program.atoms, program.dimension, floor.low(),
                                       problem.tolerance, precision_, solve, resources));
    return FromCertificate(std::move(certificate));
  }

  // Without monotony nothing is known of K^n in general, so the search is of the unit polydisc. But
  // the loss there may be as low as any sizes allow. And with one variable the search is of a disc
  // that holds every root, outside which each |f| grows.
  absl::StatusOr<Solution> SearchFromUnitPolydisc(Problem problem, const Encloser& encloser,
                                                  Resources& resources) const {
    const Program& program = problem.program;
    const Field& field = program.field;
    problem.region = program.dimension == 1 ? Polydisc{DiscOfRoots(field, program.atoms)}
                                            : Polydisc::Gauss(field, program.dimension);
    ASSIGN_OR_RETURN(Solution solution, Search(problem, encloser, resources));
    const Real outside = LeastWithSizesFrom(program, encloser, [&](const Polynomial& f) -> Real {
      if (program.dimension > 1) return 0;
      const Rational edge = (*problem.region)[0].radius().CeilValuation(field.step());
      return field.Abs(f({field.Monomial(edge - field.step())})).absolute();
    });
    solution.in_region = !encloser.rounding().IsAtMost(solution.bound, outside);
    return solution;
  }

  absl::StatusOr<Solution> Search(const Problem& problem, const Encloser& encloser,
                                  Resources& resources) const {
    const Program& program = problem.program;
    if (const absl::Status fits = CheckConnected(program.dimension); !fits.ok()) {
      resources.budget.GiveUp(std::string(fits.message()));
      return Unsearched(problem, encloser, problem.Origin());
    }
    Certificate known{problem.Origin(), Real::Infinity(), -Real::Infinity()};
    std::optional<Polydisc> region = problem.region;
    if (!problem.is_monotone && !region)
      return SearchFromUnitPolydisc(problem, encloser, resources);
    if (problem.is_monotone && HasAffineAtoms(program)) {
      ASSIGN_OR_RETURN(const Certificate by_rows, BoundByRows(program, encloser, resources));
      if (by_rows.lower_bound.is_exact()) known.lower_bound = by_rows.lower_bound;
      if (!region || region->Contains(Polydisc::Point(program.field, by_rows.point))) {
        if (by_rows.loss.is_exact() && by_rows.loss <= known.lower_bound)
          return FromCertificate(by_rows);
        if (by_rows.loss <= encloser.Comparable(encloser.At(program, known.point)).high())
          known.point = by_rows.point;
      }
      if (!region) region = ConfiningRegion(program, encloser, known.point, resources.budget);
    }
    if (resources.budget.OutOfTime()) {
      Solution solution = Unsearched(problem, encloser, std::move(known.point));
      solution.bound = encloser.Binary(Op::kMax, solution.bound, known.lower_bound);
      return solution;
    }
    if (!region && program.dimension == 1) {
      region = Polydisc{DiscOfRoots(program.field, program.atoms)};
      if (!(*region)[0].Contains(known.point[0])) known.point = region->center();
    }
    if (!region) return SearchWholeSpace(problem, encloser, resources);
    RETURN_IF_ERROR(CheckPolynomials(program.atoms, *region, precision_));
    const Accuracy accuracy{problem.tolerance, precision_};
    const std::unique_ptr<ProgramBound> bound =
        problem.is_monotone
            ? MakeMonotoneBound(program, encloser, accuracy, resources.budget)
            : MakeRangeBound(program, encloser, accuracy, *region, resources.budget);
    ASSIGN_OR_RETURN(Certificate certificate, bound->Search(*region, known, resources));
    return FromCertificate(std::move(certificate));
  }

  int precision_;
};

// Sets the loss and the bound, and returns a number that is at least their difference.
absl::StatusOr<Real> SetLossAndBound(const Enclosure& loss, const Enclosure& bound,
                                     const Rounding& rounding, Summary& summary) {
  if (loss.is_undefined() || bound.is_undefined() || loss.high() >= Real::Infinity())
    return LossPastLimit();
  summary.lower_bound = bound.low();
  summary.loss = loss.high();
  if (loss.is_point() && bound.is_point() && rounding.IsAtMost(loss, bound)) return Real(0);
  if (!loss.is_point()) {
    summary.loss =
        Real::Approximately(std::max(loss.high().ToLongDouble(), bound.low().ToLongDouble()));
    if (!summary.loss.is_finite()) return LossPastLimit();
  }
  return rounding.Rationalized(rounding.Add(loss, -bound)).high();
}

}  // namespace

absl::Status CheckBoundable(const Objective& objective) {
  const Program& program = objective.program();
  if (!program.functions.empty() || !program.outers.empty())
    return BadInput("the objective has a caller's own function, of which nothing is known");
  if (!std::ranges::all_of(program.constants, &Real::is_exact, &Program::Constant::exact))
    return BadInput("a constant in the objective is undefined or not exact");
  return absl::OkStatus();
}

absl::StatusOr<Summary> CertifyExpression(const Objective& objective,
                                          const MinimizeOptions& options) {
  const Field& field = objective.field();
  Problem problem{FoldConstantAtoms(objective.program()), options.start,
                  Tolerance(field, options.precision)};
  int64_t bits = 0;
  for (const Element& x : problem.Origin()) bits = std::max(bits, x.Bits());
  for (const Polynomial& f : problem.program.atoms) {
    for (const Polynomial::Term& term : f.terms())
      RETURN_IF_ERROR(Levels(field).CheckLevel(term.coefficient));
    RETURN_IF_ERROR(CheckRecenter(f, static_cast<double>(bits)));
  }

  Budget budget(options.limits, kDefaultSeconds);
  Workers workers(options.threads);
  Resources resources{budget, workers, options.seed};
  // The bound so far is that of some operand, and says nothing of the whole.
  ReportToObserver(objective, options, /*with_bound=*/false, resources);
  const MonotoneSolver solver(options.precision);
  absl::StatusOr<Solution> solution = solver.Solve(problem, resources);
  if (solution.status() == LossPastLimit() && !IsMonotone(problem.program))
    return BadInput("no point was found with a loss that is defined, and finite within 2^27 bits");
  RETURN_IF_ERROR(solution.status());
  if (solution->in_region) problem.region = BoxAround(field, solution->point);

  const Encloser encloser = MonotoneSolver::EncloserFor(problem);
  const Enclosure at_first = encloser.At(problem.program, solution->point);
  Enclosure loss = at_first;
  const auto is_as_good = [&](const std::vector<Element>& point) {
    if (problem.region && !problem.region->Contains(Polydisc::Point(field, point))) return false;
    const Enclosure own = encloser.At(problem.program, point);
    const bool as_good = encloser.rounding().IsAtMost(own.high(), loss.high());
    if (as_good) loss = own;
    return as_good;
  };
  Summary summary;
  summary.region = problem.region;
  summary.minimizer = Polydisc::Point(
      field, solution->is_short
                 ? solution->point
                 : SimplestPoint(field, solution->point, is_as_good, budget.WithGrace(0.5)));
  summary.is_for_points_only = !IsMonotone(problem.program);
  const Enclosure& bound = solution->is_minimum ? at_first : solution->bound;
  ASSIGN_OR_RETURN(const Real gap, SetLossAndBound(loss, bound, encloser.rounding(), summary));
  if (!gap.is_finite() && !budget.Exhausted())
    budget.GiveUp(
        "the loss has no lower limit as the point nears an irrational zero, or goes far out");
  Conclude(gap, problem.tolerance, solution->in_region, budget, summary);
  return summary;
}

}  // namespace polydisc::internal
