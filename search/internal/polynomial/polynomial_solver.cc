// Branch and bound on patches: the lowest bound first, and among equal bounds the lowest supremum,
// which dives towards a zero. Patches are expanded in batches whose size depends only on the count
// so far, and merged in order, so the result does not depend on the number of threads.

#include "search/internal/polynomial/polynomial_solver.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

#include "search/internal/affine/affine_solver.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/split.h"

namespace polydisc::internal {
namespace {

// Once the gap is within the tolerance, this many more nodes try to close it exactly.
constexpr int kNodesToCloseExactly = 200;
constexpr int kNodesBeforeRelaxation = 256;
constexpr int64_t kLargestBatch = 256;

struct Task {
  double log2_bound;
  int64_t number;
  int64_t bytes;
  std::shared_ptr<const Patch> patch;
  std::optional<DigitsFrom> rest;

  // For a heap whose top is next.
  bool operator<(const Task& other) const {
    if (std::abs(log2_bound - other.log2_bound) > 1e-6) return log2_bound > other.log2_bound;
    if (patch->bound() != other.patch->bound()) return patch->bound() > other.patch->bound();
    return std::tuple(patch->log2_open(), rest.has_value(), -number) >
           std::tuple(other.patch->log2_open(), other.rest.has_value(), -other.number);
  }
};

struct Candidate {
  std::vector<Element> point;
  Real loss;
};

// What expanding one patch found.
struct Findings {
  std::vector<Task> tasks;
  std::optional<Candidate> candidate;
  std::optional<Real> attained;
  int64_t nodes = 0;
};

// A bound from taking the terms together: with each monomial as an unknown of its own, the
// polynomials are affine. It sees that f and f + 1024 cannot both be small.
Real RelaxedBound(const std::vector<AbsoluteTerm>& terms, const Polydisc& region,
                  Resources& resources) {
  const Field& field = region[0].field();
  std::vector<std::pair<const AbsoluteTerm*, Polynomial>> rows;
  std::map<Monomial, int> unknowns;
  for (const AbsoluteTerm& term : terms) {
    if (term.factors.size() != 1) continue;
    Polynomial f = term.factors[0].polynomial;
    for (const int i : f.Variables()) {
      f = f.Shift(i, region[i].center(),
                  region[i].is_point()
                      ? Element()
                      : field.Monomial(region[i].radius().CeilValuation(field.step())));
    }
    for (const Polynomial::Term& t : f.terms()) {
      if (t.monomial.degree() > 0) unknowns.emplace(t.monomial, unknowns.size());
    }
    rows.emplace_back(&term, std::move(f));
  }
  const int n = static_cast<int>(unknowns.size());
  if (rows.size() < 2 || n > 100) return 0;
  AffineProblem problem(field, n);
  for (const auto& [term, f] : rows) {
    std::vector<Element> row(n + 1);
    for (const Polynomial::Term& t : f.terms())
      row[t.monomial.degree() == 0 ? n : unknowns.at(t.monomial)] = t.coefficient;
    if (!problem.AddRow(row, term->weight, term->factors[0].power).ok()) return 0;
  }
  Budget budget = resources.budget.Share(/*nodes=*/500);
  Resources own{budget, resources.workers, resources.seed};
  return SolveAffine(problem, Polydisc::Gauss(field, n), own).certificate.lower_bound;
}

class PolynomialSolver {
 public:
  PolynomialSolver(const std::vector<AbsoluteTerm>& terms, const Polydisc& region, Real tolerance,
                   int precision, Resources& resources)
      : terms_(terms),
        region_(region),
        sum_(FactoredSum::Of(region[0].field(), region.dimension(), terms)),
        tolerance_(std::move(tolerance)),
        precision_(precision),
        resources_(resources),
        budget_(resources.budget) {
    double dense_terms = 1;
    int degree = 0;
    for (const Polynomial& f : sum_.factors) degree = std::max(degree, f.degree());
    for (int i = 1; i <= degree; ++i) dense_terms = dense_terms * (region.dimension() + i) / i;
    may_mix_ = dense_terms <= 1000;
  }

  Certificate Run() {
    Patch root(sum_, region_);
    // Where the whole objective is tiny, the tolerance shrinks with it.
    if (root.log2_open() < -1 && std::isfinite(root.log2_open()))
      tolerance_ *= Rational(2).Pow(static_cast<int64_t>(root.log2_open()));
    best_ = {region_.center(), sum_.Loss(region_.center())};
    ceiling_ = best_.loss;
    Findings first;
    Examine(std::move(root), first);
    Merge(first);
    std::optional<Candidate> first_good_enough;
    while (LowerBound() < ceiling_ && closing_nodes_ < kNodesToCloseExactly) {
      if (!closing_ && best_.loss - LowerBound() <= tolerance_) {
        closing_ = true;
        first_good_enough = best_;
      }
      if (bytes_ > budget_.memory_bytes()) budget_.Stop("memory limit");
      if (resources_.report && budget_.TimeToReport())
        resources_.report({best_.point, best_.loss, LowerBound()});
      if (budget_.Exhausted()) break;
      ExpandBatch();
    }
    // Within the tolerance, a point with ever more digits is no gain. One that closes the gap is.
    if (first_good_enough && best_.loss > LowerBound()) best_ = *std::move(first_good_enough);
    return {best_.point, best_.loss, LowerBound()};
  }

 private:
  Real LowerBound() const {
    return open_.empty() ? ceiling_
                         : std::min(ceiling_, std::max(floor_, open_.front().patch->bound()));
  }

  void ExpandBatch() {
    const int64_t size = closing_ ? 1 : std::clamp<int64_t>(expanded_ / 64, 1, kLargestBatch);
    std::vector<Task> batch;
    while (std::ssize(batch) < size && !open_.empty() && open_.front().patch->bound() < ceiling_) {
      std::pop_heap(open_.begin(), open_.end());
      bytes_ -= open_.back().bytes;
      batch.push_back(std::move(open_.back()));
      open_.pop_back();
    }
    std::vector<Findings> findings(batch.size());
    resources_.workers.ForEach(batch.size(), [&](size_t i) {
      findings[i] = Expand(std::move(batch[i]), expanded_ + static_cast<int64_t>(i) + 1);
    });
    for (Findings& found : findings) Merge(found);
    if (expanded_ < kNodesBeforeRelaxation &&
        expanded_ + std::ssize(batch) >= kNodesBeforeRelaxation && !closing_) {
      floor_ = RelaxedBound(terms_, region_, resources_);
    }
    expanded_ += std::ssize(batch);
    if (closing_) ++closing_nodes_;
  }

  // Reads the solver's state but does not change it, so that several can run at once.
  Findings Expand(Task task, int64_t count) const {
    const Patch& patch = *task.patch;
    Findings found;
    // Now and then, look for a point that is better than the origins of the patches.
    if (closing_ ? closing_nodes_ % 32 == 0
                 : count >= 8 && std::has_single_bit(static_cast<uint64_t>(count))) {
      const HenselSystem system = FindHenselSystem(patch);
      if (!system.factors.empty())
        Offer(LiftZero(patch, system, tolerance_, precision_, budget_), found);
      if (const auto guess = GuessPoint(patch)) Offer(*guess, found);
    }
    Split split = task.rest ? SplitByDigits(patch, *task.rest) : SplitPatch(patch, may_mix_);
    for (Patch& child : split.children) Examine(std::move(child), found);
    if (split.rest) {
      task.rest = split.rest;
      found.tasks.push_back(std::move(task));
    }
    return found;
  }

  void Offer(std::vector<Element> point, Findings& found) const {
    Real loss = sum_.Loss(point);
    if (loss < (found.candidate ? found.candidate->loss : best_.loss) &&
        region_.Contains(Polydisc::Point(sum_.levels.field(), point))) {
      found.candidate = {std::move(point), std::move(loss)};
    }
  }

  void Examine(Patch patch, Findings& found) const {
    ++found.nodes;
    const Real& ceiling = found.attained ? *found.attained : ceiling_;
    if (patch.bound() >= ceiling) return;
    if (const auto loss = patch.LossAtOrigin((best_.loss - patch.bound()).Log2());
        loss && *loss < best_.loss) {
      Offer(patch.At(std::vector<Element>(sum_.dimension)), found);
    }
    if (patch.bound() >= (found.candidate ? found.candidate->loss : best_.loss)) return;
    if (const HenselSystem system = FindHenselSystem(patch); system.covers_all) {
      Offer(LiftZero(patch, system, tolerance_, precision_, budget_), found);
      found.attained = patch.bound();
      return;
    }
    const double log2_bound = std::max(patch.bound().Log2(), -1e300);
    const int64_t bytes = patch.Bytes();
    found.tasks.push_back(
        {log2_bound, 0, bytes, std::make_shared<const Patch>(std::move(patch)), std::nullopt});
  }

  void Merge(Findings& found) {
    budget_.Spend(found.nodes);
    if (found.attained) ceiling_ = std::min(ceiling_, *found.attained);
    if (found.candidate && found.candidate->loss < best_.loss) {
      best_ = *std::move(found.candidate);
      ceiling_ = std::min(ceiling_, best_.loss);
    }
    for (Task& task : found.tasks) {
      if (task.patch->bound() >= ceiling_) continue;
      task.number = tasks_++;
      bytes_ += task.bytes;
      open_.push_back(std::move(task));
      std::push_heap(open_.begin(), open_.end());
    }
  }

  const std::vector<AbsoluteTerm>& terms_;
  const Polydisc& region_;
  FactoredSum sum_;
  Real tolerance_;
  int precision_;
  Resources& resources_;
  Budget& budget_;
  bool may_mix_ = false;

  Candidate best_;
  Real ceiling_;  // The minimum is at most this: the best loss, or the bound of a patch that
                  // attains it.
  Real floor_;    // The minimum is at least this.
  std::vector<Task> open_;
  int64_t bytes_ = 0;
  int64_t tasks_ = 0;
  int64_t expanded_ = 0;
  bool closing_ = false;  // Whether the gap is within the tolerance.
  int closing_nodes_ = 0;
};

}  // namespace

Certificate SolvePolynomials(const std::vector<AbsoluteTerm>& terms, const Polydisc& region,
                             const Real& tolerance, int precision, Resources& resources) {
  return PolynomialSolver(terms, region, tolerance, precision, resources).Run();
}

}  // namespace polydisc::internal
