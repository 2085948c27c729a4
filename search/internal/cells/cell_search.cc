#include "search/internal/cells/cell_search.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/cells/bound_effort.h"
#include "search/internal/cells/cell_fork.h"
#include "search/internal/cells/cell_point.h"
#include "search/internal/cells/dense_piece.h"

namespace polydisc::internal {
namespace {

// A round pays if it closes this share of the gap, or drops this share of the cells to choose from.
constexpr double kLeastGain = 0.05;
constexpr double kLeastDropped = 0.2;

// A part goes on cutting cells for this many rounds that do not pay; after a fork, for this many.
constexpr int kFirstPatience = 8;
constexpr int kLaterPatience = 1;

// The nanoseconds that a round takes for each table, beside those for the entries.
constexpr int64_t kWorkForTable = 500;

constexpr int64_t kNodesForDensePiece = 200;

// With a lower limit on memory, eliminations are smaller in proportion.
constexpr double kMemoryForFullElimination = 1 << 29;

// Calls solve(resources) with at most that many of the task's nodes, on this thread alone.
template <typename Solve>
absl::StatusOr<Certificate> WithinTask(int64_t nodes, Findings& findings, const Solve& solve) {
  absl::StatusOr<Certificate> result;
  Budget copy = findings.budget();
  copy.Lend(std::min(nodes, findings.allowance() - findings.nodes()), [&](Budget& budget) {
    Workers alone(1);
    Resources resources{budget, alone};
    result = solve(resources);
  });
  findings.CountNode(copy.nodes() - findings.budget().nodes());
  return result;
}

}  // namespace

// A part, and what has been learnt about how to search it.
class CellSearch::Visit {
 public:
  // The tolerance is that of the search which the part belongs to.
  Visit(const CellSearch& search, CellPart part, Real tolerance)
      : search_(&search),
        part_(std::move(part)),
        tolerance_(std::move(tolerance)),
        effort_(search.scale_of_elimination_) {}

  // Runs rounds until the part is accounted for, or leaves the rest to a new task.
  void Run(Findings& findings) && {
    work_ = 0;
    bool goes_on = Round(findings);
    while (goes_on && work_ < findings.work_per_task() && findings.nodes() < findings.allowance() &&
           !findings.budget().OutOfTime())
      goes_on = Round(findings);
    search_->work_ += work_;
    if (goes_on) std::move(*this).Queue(/*is_promising=*/true, findings);
  }

 private:
  void Queue(bool is_promising, Findings& findings) && {
    const Digest name = findings.NameRegion(
        [&](Digest& digest) { part_.Describe(digest.Add(own_ceiling_.ToString())); });
    const Real bound = bound_;
    const int64_t bytes = part_.Bytes();
    auto task = MakeTask(
        findings, name, bytes,
        [visit = std::move(*this)](Findings& later) mutable { std::move(visit).Run(later); });
    if (is_promising) return findings.AddPromising(std::move(task), bound);
    findings.Add(std::move(task), bound);
  }

  // Gives up on the part, whose bound goes on counting. Returns false, since it needs no more
  // rounds.
  bool Leave(Findings& findings) const {
    findings.Add(MakeTask(findings, {}, 0, [](Findings& later) { later.SetAside(); }), bound_);
    return false;
  }

  // Takes a new bound. Returns whether the part is still open.
  bool Raise(const Real& bound, Findings& findings) {
    if (findings.Dismiss(bound)) return false;
    bound_ = std::max(bound_, bound);
    return !findings.Dismiss(bound_) && bound_ < own_ceiling_;
  }

  // Returns false if a piece has no answer.
  bool SolvePieces(Findings& findings) {
    for (CellPart::Piece& piece : part_.TakePieces()) {
      const absl::StatusOr<Certificate> best = WithinTask(INT64_MAX, findings, [&](Resources& own) {
        const Real tolerance = search_->slack_ * piece.part.tables().size();
        // No point comes from a witness or a ledger, so the search needs no function for the loss.
        BranchAndBound search({{}, Real::Infinity()}, nullptr, tolerance, own, -Real::Infinity());
        Visit visit(*search_, std::move(piece.part), tolerance);
        visit.effort_ = effort_;
        search.Do([&](Findings& first) { std::move(visit).Run(first); });
        search.Run();
        return search.Finish();
      });
      if (!best.ok()) return false;
      part_.Settle(piece, best->point, best->loss, best->lower_bound);
    }
    return true;
  }

  // `point` is any point of the part. Returns whether the dense solver has accounted for the part.
  bool SolveDensePiece(const std::vector<Element>& point, Findings& findings) {
    const std::optional<DensePiece> piece = AsDensePiece(part_, search_->terms_);
    if (!piece) return false;
    has_tried_dense_ = true;
    const Real tolerance = search_->slack_ * piece->terms.size();
    const absl::StatusOr<Certificate> best =
        WithinTask(kNodesForDensePiece, findings, [&](Resources& own) {
          return search_->dense_(piece->terms, piece->region, tolerance, own);
        });
    if (!best.ok() || best->loss - best->lower_bound > tolerance) return false;
    findings.Offer(piece->unknowns.Place(best->point, point), part_.fixed_loss() + best->loss);
    if (Raise(part_.fixed_bound() + best->lower_bound, findings)) Leave(findings);
    return true;
  }

  CellPoint TryChoice(const std::vector<int>& choice, Findings& findings) {
    CellPoint found = PointInCells(part_, choice, search_->log2_slack_, search_->precision_);
    if (found.loss < findings.best_loss()) findings.Offer(found.point, found.loss);
    if (!guide_ || found.loss <= guide_->loss)
      guide_ = std::make_shared<const Candidate>(Candidate{found.point, found.loss});
    return found;
  }

  // This and the next two return whether the part needs another round.
  bool Round(Findings& findings) {
    findings.CountNode();
    work_ += kWorkForTable * std::ssize(part_.tables());
    part_.Simplify(findings.best_loss());
    if (!Raise(part_.fixed_bound().is_exact() ? bound_ : part_.fixed_bound(), findings))
      return false;
    if (!SolvePieces(findings)) return Leave(findings);
    CellEstimate estimate(part_, own_ceiling_, findings);
    const bool is_exact = effort_.FindBound(estimate, work_);
    const Real bound = estimate.Bound();
    if (!Raise(bound, findings) || !estimate.DropCells()) return false;
    if (!is_exact && guide_) estimate.MixChoiceWith(guide_->point);
    CellPoint found = TryChoice(estimate.choice(), findings);
    if (findings.Dismiss(bound_) || !estimate.DropCells()) return false;
    if (found.cuts.empty()) {
      // Rounded costs cannot tell apart choices that tie, and there may be very many.
      if (estimate.dropped() == 0 && findings.best_loss() - bound_ <= tolerance_)
        return Leave(findings);
    } else if (!has_tried_dense_ && search_->dense_ && SolveDensePiece(found.point, findings)) {
      return false;
    }
    return Refine(estimate, is_exact, bound, std::move(found.cuts), findings);
  }

  bool Refine(const CellEstimate& estimate, bool is_exact, const Real& bound,
              std::vector<CellPart::Change> cuts, Findings& findings) {
    const Real gap = std::min(findings.best_loss(), own_ceiling_) - last_bound_;
    const double gain = gap.is_finite() ? (bound - last_bound_).ToDouble() / gap.ToDouble() : 1;
    const auto choices =
        static_cast<double>(std::ssize(estimate.network().unary) - part_.unknowns());
    const bool pays = is_exact || gain > kLeastGain || estimate.dropped() > kLeastDropped * choices;
    const bool falls_short = effort_.FallsShort(gain / kLeastGain, pays);
    if (falls_short && effort_.Raise()) return true;
    last_bound_ = std::max(last_bound_, bound);
    if (!falls_short && (pays || patience_-- > 0)) {
      if (cuts.empty() && !is_exact && !part_.IsExact())
        cuts = TryChoice(estimate.WidestChoice(), findings).cuts;
      if ((pays || !cuts.empty()) &&
          part_.Apply(estimate.WithDrops(std::exchange(cuts, {})), findings.budget()))
        return true;
    }
    // Where losses come in a few steps, the lowest step is searched first, as if a point had
    // reached the next. That drops many cells, and a copy of the part answers for the higher steps.
    if (std::optional<Real> step = estimate.NextStep(bound_);
        step && !std::exchange(has_stepped_, true)) {
      Visit rest = *this;
      if (rest.Raise(*step, findings)) std::move(rest).Queue(/*is_promising=*/false, findings);
      own_ceiling_ = *std::move(step);
      return true;
    }
    return effort_.Try() || Fork(estimate, findings);
  }

  bool Fork(const CellEstimate& estimate, Findings& findings) {
    const std::optional<CellFork> fork = ChooseFork(part_, estimate);
    if (!fork) {
      return part_.Apply(estimate.WithDrops(TryChoice(estimate.choice(), findings).cuts),
                         findings.budget()) ||
             Leave(findings);
    }
    patience_ = kLaterPatience;
    effort_.Freeze();
    std::vector<CellPart::Change> drops = estimate.WithDrops({});
    std::erase_if(drops,
                  [&](const CellPart::Change& drop) { return drop.unknown == fork->unknown; });
    const std::array bounds = {estimate.BoundOn(fork->unknown, fork->sides[0]),
                               estimate.BoundOn(fork->unknown, fork->sides[1])};
    const auto take = [&](Visit child, std::vector<CellPart::Change> changes, int side) {
      const std::vector<bool>& keeps = fork->sides[side];
      if (!child.Raise(bounds[side], findings)) return;
      changes.push_back(child.part_.Keeping(fork->unknown, [&](int a) { return keeps[a]; }));
      child.part_.Apply(std::move(changes), findings.budget());
      std::move(child).Queue(/*is_promising=*/side == 1, findings);
    };
    if (std::ranges::count(fork->sides[0], true) > 0) take(*this, drops, 0);
    take(std::move(*this), std::move(drops), 1);
    return false;
  }

  const CellSearch* search_;
  CellPart part_;
  Real tolerance_;
  Real bound_ = -Real::Infinity();

  // Other parts answer for the points whose loss is at least this.
  Real own_ceiling_ = Real::Infinity();

  // The rest only steers the search. The guide is the best point of this part and of those that it
  // came from.
  std::shared_ptr<const Candidate> guide_;
  Real last_bound_ = -Real::Infinity();
  BoundEffort effort_;
  int patience_ = kFirstPatience;
  bool has_tried_dense_ = false;
  bool has_stepped_ = false;
  int64_t work_ = 0;  // Of the running task.
};

CellSearch::CellSearch(const std::vector<AbsoluteTerm>& terms, Real slack, int precision,
                       SolveDensely dense, int64_t memory_bytes)
    : terms_(terms),
      slack_(std::move(slack)),
      log2_slack_(slack_.Log2() - 1),  // The other half is for the rounding of costs.
      precision_(precision),
      dense_(std::move(dense)),
      scale_of_elimination_(
          std::min(1.0, static_cast<double>(memory_bytes) / kMemoryForFullElimination)) {}

void CellSearch::Start(CellPart part, Findings& findings) const {
  Visit(*this, std::move(part), slack_ * terms_.size()).Run(findings);
}

}  // namespace polydisc::internal
