// The children of a cell: one for each choice of the next digits.
//
// Not every direction gets its next digit at once. A term is heavy if it is larger than every term
// would be with one of its rows a level higher. The directions that are refined are those that the
// reductions of the heavy terms depend on. Digits in other directions would multiply the children,
// and change only terms that can wait.
//
// The choices form a space F_p^k. A term whose reductions depend on those digits alone is closed,
// at its full size, in each child where none of them vanishes. That is the child's cost here. The
// child pays it on top of the cell's own cost, and perhaps more.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_RESIDUE_SPACE_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_RESIDUE_SPACE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "search/internal/words/shells.h"
#include "search/internal/words/sweep.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {

// Whether the open rows all have linear reductions, with independent slopes. Then by Hensel's
// lemma they have a common zero in the cell.
bool AllOpenRowsCanVanish(const WordSum& sum, const WordCell& cell);

// The children have numbers, which depend on the cell alone. If the heavy terms are linear, those
// in shells come first. The sweep of the whole space follows, and leaves out those in shells.
class ResidueSpace {
 public:
  static constexpr uint64_t kEnd = UINT64_MAX;

  // Both must outlive it. Requires an open term of positive size.
  ResidueSpace(const WordSum& sum, const WordCell& cell);

  bool is_linear() const { return linear_; }

  // log2 of the number of children.
  double Log2Size() const;

  // A bound on the cost of each child from this number on; kEndlessCost if there is none.
  Cost LeastFrom(uint64_t child);

  // As Sweep::Scan. It also stops where LeastFrom reaches the cutoff.
  uint64_t Scan(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink, int64_t& work,
                int64_t most_work);

  // The congruences that lead to a child. Their slopes are on later variables than their own.
  std::vector<Congruence> Step(uint64_t child);

 private:
  void ChooseLinear(int heavy);
  void ChooseNonlinear(int heavy);
  bool InShells(uint64_t child) { return shells_ && shells_->Has(child); }
  uint64_t sweep_begin() const { return shells_ ? shells_->size() : 0; }
  Sweep& sweep();

  const WordSum& sum_;
  const WordCell& cell_;
  bool linear_;

  // The term of each lane, and its weight: its size, or 0 if it depends on other digits too.
  std::vector<int> lanes_;
  std::vector<Cost> weights_;

  std::vector<Congruence> step_;  // With every digit 0.
  std::optional<Shells> shells_;
  std::optional<Sweep> sweep_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_RESIDUE_SPACE_H_
