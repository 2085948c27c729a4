// Lists the cheap children of a part (word_sum.h). There is one child for each choice of the next
// digits.
//
// Not every direction gets its next digit at once. A term is heavy if it is larger than every term
// would be with one of its rows a level higher. Only the directions that the reductions of the
// heavy terms depend on get a digit. Digits in other directions would multiply the children, and
// change only terms that can wait. In |x| + |y|/4 on Z_2^2, the first term would be 1/2 a level
// higher, so the second is not heavy. Only x gets a digit, and there are two children.
//
// With k such directions the choices form a space F_p^k. Take a term whose reductions depend on
// those digits alone. In a child where none of them is 0, it is closed at its full size. The sum of
// those terms is called the child's cost: above it is 1 for an odd x, and 0 for an even one. Every
// point of the child has at least that loss on top of the part's own cost.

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
// lemma they have a common zero in the part.
bool AllOpenRowsCanVanish(const WordSum& sum, const WordPart& part);

// The children have numbers, which depend on the part alone. There are two ways to list them. If
// the heavy terms are linear and the space is not small, shells.h gives the likeliest ones first,
// with a rising bound on all the others. sweep.h then goes through the whole space, and those that
// were in shells are left out.
class ResidueSpace {
 public:
  static constexpr uint64_t kEnd = UINT64_MAX;

  // Both must outlive it. Requires an open term of positive size.
  ResidueSpace(const WordSum& sum, const WordPart& part);

  // Whether each heavy term has just one open row, and its reduction is linear.
  bool is_linear() const { return linear_; }

  // log2 of the number of children.
  double Log2Size() const;

  // See Sweep::has_sieve.
  bool HasSieve() { return !linear_ && sweep().has_sieve(); }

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
  const WordPart& part_;
  bool linear_;

  // The term in each lane of the packed vectors, and its weight: its size, or 0 if it also depends
  // on directions that get no digit.
  std::vector<int> lanes_;
  std::vector<Cost> weights_;

  std::vector<Congruence> step_;  // With every digit 0.
  std::optional<Shells> shells_;
  std::optional<Sweep> sweep_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_RESIDUE_SPACE_H_
