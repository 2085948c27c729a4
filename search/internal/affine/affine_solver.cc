// A large problem goes first to consensus/consensus.h, which is quick if most rows vanish at one
// point. If that leaves a gap, affine_start.h finds a bounded lattice to search, and branch and
// bound takes over.
//
// For each part (affine_part.h), the solver tries a point at which many rows vanish, and then
// splits the part by its next digits. Over a small prime field, words/word_search.h does that and
// all that follows. Otherwise the children are the subspaces of residue_search.h, each of which
// stands for many choices of digits, so the field may be large.

#include "search/internal/affine/affine_solver.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <utility>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "search/internal/affine/affine_part.h"
#include "search/internal/affine/affine_start.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/consensus/consensus.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/words/word_search.h"

namespace polydisc::internal {
namespace {

// A part first gets tasks for this many of its cheapest subspaces. The others share one task, which
// lists more of them if its turn ever comes.
constexpr size_t kFirstSubspaces = 8;

// With more rows than this in few unknowns, many have the same hyperplane. The residue search
// merges those, and so beats the search in words.
constexpr size_t kMostRowsInWords = 20'000;

constexpr int64_t kTasksBeforeGuesses = 64;

// A part, with all that its tasks share.
struct WeighedPart {
  AffinePart part;
  CostScale scale;
  Hyperplanes hyperplanes;
  Cost light;  // The largest weight that any row would have one level higher.
  MemoryCharge charge;

  Real Bound(Cost penalty) const { return part.fixed() + scale.Value(penalty); }
};

// The subspaces of a part that have their task already, each named by its ResidueSubspace::choices.
using Queued = std::set<std::vector<Digit>>;

class AffineSolver {
 public:
  AffineSolver(const AffineProblem& problem, Workers& workers)
      : problem_(problem), field_(problem.levels().field()), workers_(workers) {}

  void Visit(UnreducedPart given, Findings& findings) const {
    findings.CountNode();
    if (findings.Dismiss(given.fixed)) return;
    std::optional<AffinePart> reduced =
        AffinePart::Of(problem_, std::move(given), workers_, findings.budget());
    if (!reduced) return findings.SetAside();
    AffinePart& part = *reduced;
    if (findings.Dismiss(part.fixed())) return;
    std::vector<Element> vertex = part.Vertex(findings.budget());
    // part.fixed() counts each pinned row at its supremum, and it may be smaller at the vertex. So
    // this sum may overstate the loss there, which a Candidate allows.
    if (const auto open = problem_.Loss(vertex, part.rows(), findings.best_loss() - part.fixed()))
      findings.Offer(std::move(vertex), part.fixed() + *open);
    if (findings.Dismiss(part.fixed())) return;
    if (part.rows().empty()) {
      findings.Attain(part.fixed(), [x = part.lattice().origin](const Budget&) { return x; });
    } else if (part.rows().size() > kMostRowsInWords ||
               !LinearTermsSuitWords(field_, part.rows().size(), part.dimension()) ||
               !HandToWords(part, findings)) {
      Weigh(std::move(part), findings);
    }
  }

 private:
  bool HandToWords(const AffinePart& part, Findings& findings) const {
    const std::vector<Polynomial> rows = part.LocalRows(findings.budget());
    if (rows.empty()) {
      findings.SetAside();
      return true;
    }
    OpenSum sum{part.fixed(), {}, {}};
    for (int i = 0; i < std::ssize(rows); ++i) {
      sum.rows.push_back(&rows[i]);
      sum.terms.push_back({part.Size(i), {{i, problem_.kinds().power(part.kind(i))}}});
    }
    const auto kept = std::make_shared<const AffinePart>(part);
    const auto charge = std::make_shared<const MemoryCharge>(findings.Charge(part.Bytes()));
    return SearchInWords(
        sum,
        {.resume = [this, kept, charge](const std::vector<Congruence>& path, const Real&,
                                        Findings& own) { Visit(kept->Restrict(path), own); },
         .lift =
             [this, kept](const std::vector<Congruence>& path, const Budget& budget) {
               const UnreducedPart given = kept->Restrict(path);
               const auto smaller = AffinePart::Of(problem_, given, workers_, budget);
               return smaller ? smaller->Vertex(budget) : given.lattice.origin;
             }},
        findings);
  }

  // Turns the sizes of the open rows into whole-number costs, and starts the residue search.
  void Weigh(AffinePart part, Findings& findings) const {
    size_t heaviest = 0;
    double log2_light = -HUGE_VAL;
    for (size_t i = 0; i < part.rows().size(); ++i) {
      if (part.Log2Size(i) > part.Log2Size(heaviest)) heaviest = i;
      log2_light = std::max(log2_light, part.Log2Size(i) - problem_.kinds().Log2Drop(part.kind(i)));
    }
    const Real largest = part.Size(heaviest);
    if (!largest.is_exact() && findings.Dismiss(largest)) return;
    CostScale scale(field_.base(), largest, part.rows().size(), {});
    Hyperplanes hyperplanes = part.Weigh(scale);
    const auto light = static_cast<Cost>(std::exp2(log2_light - part.Log2Size(heaviest)) *
                                         (1 + 1e-6) * static_cast<double>(scale.largest()));
    MemoryCharge charge = findings.Charge(part.Bytes());
    Branch(
        std::make_shared<const WeighedPart>(WeighedPart{
            std::move(part), std::move(scale), std::move(hyperplanes), light, std::move(charge)}),
        {}, findings);
  }

  // Makes tasks for the cheapest subspaces that have none yet, and one task for all the others.
  void Branch(const std::shared_ptr<const WeighedPart>& parent, Queued queued,
              Findings& findings) const {
    const ResidueSearchOptions options{
        parent->light, findings.Cutoff(parent->part.fixed(), parent->scale),
        kFirstSubspaces + std::min(8 * queued.size(), queued.size() + 4096)};
    ResidueCover cover =
        SearchResidues(field_.residue_field(), parent->hyperplanes, options, findings.budget());
    std::erase_if(cover.subspaces, [&](const ResidueSubspace& subspace) {
      return !queued.insert(subspace.choices).second;
    });
    const int64_t k = parent->part.dimension();
    const Digest of_parent = findings.NameRegion([&](Digest& name) {
      name.AddAll(parent->part.lattice().origin).AddAll(parent->part.rows());
      for (const std::vector<Element>& direction : parent->part.lattice().basis)
        name.AddAll(direction);
    });
    if (!cover.finished || cover.rest < options.cutoff) {
      const Digest region = findings.NameRegion([&](Digest& name) {
        name = of_parent;
        for (const std::vector<Digit>& choices : queued) name.AddAll(choices);
      });
      const int64_t bytes = std::ssize(queued) * (80 + 16 * k);
      findings.Add(MakeTask(findings, region, bytes,
                            [this, parent, queued = std::move(queued)](Findings& own) mutable {
                              Branch(parent, std::move(queued), own);
                            }),
                   parent->Bound(cover.rest));
    }
    for (size_t i = cover.subspaces.size(); i-- > 0;) {
      Real bound = parent->Bound(cover.subspaces[i].penalty);
      const Digest region = findings.NameRegion([&](Digest& name) {
        (name = of_parent).AddAll(cover.subspaces[i].equations).AddAll(cover.subspaces[i].pinned);
      });
      auto task = MakeTask(findings, region, std::ssize(parent->part.rows()) / 8 + 8 * k * (k + 4),
                           [this, parent, subspace = std::move(cover.subspaces[i])](Findings& own) {
                             Visit(parent->part.Restrict(subspace), own);
                           });
      if (i == 0) {
        findings.AddPromising(std::move(task), std::move(bound));
      } else {
        findings.Add(std::move(task), std::move(bound));
      }
    }
  }

  const AffineProblem& problem_;
  const Field& field_;
  Workers& workers_;
};

absl::StatusOr<AffineSolution> SearchFrom(std::vector<Element> point, const AffineProblem& problem,
                                          const std::optional<Polydisc>& region,
                                          Resources& resources) {
  const Field& field = problem.levels().field();
  Budget& budget = resources.budget;
  const auto is_in_region = [&](const std::vector<Element>& x) {
    return !region || region->Contains(Polydisc::Point(field, x));
  };
  Certificate known{std::move(point), 0, 0};
  known.loss = *problem.Loss(known.point, problem.AllRows());

  std::optional<ReducedProblem> reduced;
  std::optional<OtherPlanes> other_planes;
  if (SuitsConsensus(problem)) {
    const double before = budget.Elapsed();
    reduced = ReducedProblem::Of(problem, resources.workers, budget);
    // On a large table, the passes over the rows that end a run take as long as these first ones.
    budget.Reserve(std::min(budget.Elapsed() - before, 1.0));
  }
  // Makes further guesses, and keeps the best in `known`.
  const auto guess = [&](double work) {
    if (!other_planes) other_planes.emplace(*reduced, resources.seed);
    other_planes->Try(work, resources, [&](std::vector<Element> x) {
      if (!is_in_region(x)) return;
      if (const auto loss = problem.Loss(x, problem.AllRows(), known.loss);
          loss && *loss < known.loss)
        known = {std::move(x), *loss, known.lower_bound};
      if (resources.report && budget.TimeToReport()) resources.report(known);
    });
  };
  const std::optional<Consensus> consensus =
      reduced ? SeekConsensus(*reduced, resources) : std::nullopt;
  if (consensus) {
    const Certificate& found = consensus->certificate;
    if (found.loss <= known.loss && is_in_region(found.point)) known = found;
    known.lower_bound = found.lower_bound;  // A bound over all of K^n holds in any region.
    // A small region may be easy where the whole space is hopeless.
    // A proof that is recorded can go on in later runs.
    const bool give_up = !region && budget.ledger() == nullptr && !consensus->hopeless.empty() &&
                         known.lower_bound < known.loss;
    if (give_up) {
      guess(budget.nanoseconds());
      budget.GiveUp(consensus->hopeless);
    }
    if (known.lower_bound == known.loss || give_up || budget.Exhausted())
      return AffineSolution{std::move(known), consensus->rank};
  }
  const Real floor = known.lower_bound;
  ASSIGN_OR_RETURN(AffineStart start,
                   FindStart(problem, region, known, consensus.has_value(), resources));
  if (!start.lattice) {
    budget.Spend();
    budget.Exhausted();  // Notes the limit, if one was reached.
    return AffineSolution{{std::move(start.point), std::move(start.loss), floor}, start.rank};
  }
  const auto loss = [&](const std::vector<Element>& x) {
    return *problem.Loss(x, problem.AllRows());
  };
  const AffineSolver solver(problem, resources.workers);
  BranchAndBound search({std::move(start.point), std::move(start.loss)}, loss, /*tolerance=*/0,
                        resources);
  search.Record(problem.levels().field(), [&](Digest& digest) {
    digest.Add("rows").Add(region ? region->ToString() : "");
    for (int i = 0; i < problem.rows(); ++i) {
      const int kind = problem.kind(i);
      digest.Add(problem.kinds().weight(kind).ToString())
          .Add(problem.kinds().power(kind).ToString());
      digest.Add(std::to_string(problem.offset(i)));
      for (int j = 0; j <= problem.unknowns(); ++j)
        digest.Add(problem.entries().at(i, j).ToString());
    }
  });
  search.Do([&](Findings& findings) {
    solver.Visit({*std::move(start.lattice), 0, problem.AllRows()}, findings);
  });
  if (!floor.is_zero()) search.RaiseBounds(floor);
  // A long search is slow to reach good points, so about a tenth of its work goes into guesses.
  const double work_per_task = std::min(100.0 * problem.rows() * problem.unknowns(),
                                        static_cast<double>(resources.work_per_task));
  for (int64_t tasks = reduced ? kTasksBeforeGuesses : INT64_MAX; !search.Run(tasks); tasks *= 2) {
    guess(static_cast<double>(tasks) * work_per_task / 20);
    search.Do([&](Findings& findings) { findings.Offer(known.point, known.loss); });
  }
  ASSIGN_OR_RETURN(Certificate certificate, search.Finish());
  // The loss may be overstated (see Visit), so it is computed again. If it equals the lower bound,
  // it cannot be.
  if (certificate.loss != certificate.lower_bound) certificate.loss = loss(certificate.point);
  if (!certificate.loss.is_exact()) return LossPastLimit();
  return AffineSolution{std::move(certificate), start.rank};
}

}  // namespace

absl::StatusOr<AffineSolution> SolveAffine(const AffineProblem& problem,
                                           const std::optional<Polydisc>& region,
                                           Resources& resources, std::vector<Element> known) {
  if (known.empty()) known = region ? region->center() : std::vector<Element>(problem.unknowns());
  ASSIGN_OR_RETURN(AffineSolution solution,
                   SearchFrom(std::move(known), problem, region, resources));
  Certificate& best = solution.certificate;
  if (best.loss == best.lower_bound) return solution;
  // On a long table this takes as long as a proof, so it waits until there is none.
  std::vector<Element> constant = BestConstant(problem);
  if (region && !region->Contains(Polydisc::Point(problem.levels().field(), constant)))
    return solution;
  if (Real loss = *problem.Loss(constant, problem.AllRows()); loss < best.loss)
    best = {std::move(constant), std::move(loss), best.lower_bound};
  return solution;
}

}  // namespace polydisc::internal
