// Looks for a good point of a sparse problem, by moving one or two unknowns at a time. It proves
// nothing. A *sweep* gives each unknown its turn, and takes time linear in the entries.
//
// Giving each unknown its best value (line_search.h) soon ends where no single move gains. So the
// search goes on by simulated annealing: it also takes moves that lose a little, less and less
// often, and then descends again. A chain of such moves changes many unknowns, and may end on more
// rows. That is a *cooling*. Each *round* cools from the best point so far and from fresh starts,
// with twice as many sweeps as the last.
//
// Values are exact throughout. Each row keeps the level and the leading digit of its value, so that
// weighing a move needs only machine words. If the rows differ in their powers, the first one
// steers.

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_ANNEALER_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_ANNEALER_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/budget.h"
#include "search/internal/sparse/line_search.h"
#include "search/internal/sparse/sparse_problem.h"

namespace polydisc::internal {

class Annealer {
 public:
  // Starts from 0, with the unknown that is in most rows at its best value. In a regression that is
  // the best constant. The problem must outlive it, and have a row.
  Annealer(const SparseProblem& problem, uint64_t seed);
  Annealer(const Annealer&) = delete;

  const std::vector<Element>& best() const { return best_; }

  // Roughly the nanoseconds spent so far. It is counted, so it is the same on every machine.
  double work() const { return work_; }

  // The first descent.
  void Start(Budget& budget);

  // Moves each unknown to its best value until none gains. Each sweep counts as a node.
  void Descend(Budget& budget);

  // One round, which is shortened to end before work() reaches `most_work`. Returns false, with
  // nothing done, if there is too little left, or if the search has stalled or the budget ended.
  bool Anneal(double most_work, Budget& budget);

  // Whether the last few rounds, which are most of the work, have found nothing better.
  bool has_stalled() const;

  // Goes on from this point, if it is better.
  void Offer(const std::vector<Element>& point);

 private:
  // What a direction does to one row.
  struct Entry {
    int row;
    int level;    // Of the slope.
    Digit scale;  // Times the leading digit of the row's value, this is its vote.
    double size;
    const Element* slope;
  };

  // The first digit of a row's value.
  struct Lead {
    int level;  // kZero for the value 0.
    Digit digit;
  };
  static constexpr int kZero = INT32_MAX;

  absl::Span<const Entry> Column(int j) const {
    return absl::MakeConstSpan(entries_).subspan(starts_[j], starts_[j + 1] - starts_[j]);
  }
  Entry EntryOf(int row, const Element& slope) const;
  void Refresh(int row);
  void MoveTo(const std::vector<Element>& point);
  void Move(int j, const Element& step);
  double Cost(int row) const;
  double Loss() const;
  void KeepIfBest();
  void Shorten(int j);
  Element BestStep(absl::Span<const Entry> direction, LineSearch::Options options);
  void Step(int j, LineSearch::Options options);
  void StepWithPartner(int j, const LineSearch::Options& options);
  void StepTogether(int j, const Entry& shared, const SparseRows::Entry& partner,
                    const LineSearch::Options& options);
  void Prefetch(size_t turn) const;
  bool Sweep(double temperature, double toll, Budget& budget);
  void Restart();
  void TakeClearGains(const Budget& budget);
  void Cool(int64_t sweeps, Budget& budget);
  void TryFreshStarts(int64_t sweeps, Budget& budget);

  const SparseProblem& problem_;
  const Levels& levels_;
  const ResidueField& residues_;
  Element one_;
  Random random_;
  LineSearch line_;
  std::vector<size_t> starts_;
  std::vector<Entry> entries_;   // Column after column.
  std::vector<int> order_;       // The unknowns that have an entry.
  std::vector<int> frequent_;    // Those with many, the most first.
  std::vector<double> weights_;  // Of the rows. These and all losses are relative to the first.
  double price_ = 0;
  int64_t longest_ = 0;  // The bits that an unknown may have.
  double exact_work_;    // Of one step in exact numbers.

  // What missing a row usually costs, and the level of such a miss. Temperatures are relative to
  // it.
  double miss_ = 1;
  int miss_level_ = 0;

  std::vector<Element> point_;
  std::vector<Element> values_;  // Of the rows.
  std::vector<Lead> leads_;
  std::vector<Element> best_;
  double best_loss_ = 0;

  double work_ = 0;
  double work_per_sweep_ = 0;
  int64_t sweeps_ = 1;  // Of the last round.
  int idle_rounds_ = 0;

  std::vector<LineSearch::Row> rows_;
  std::vector<Entry> joint_;
  std::vector<Element> joint_slopes_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_ANNEALER_H_
