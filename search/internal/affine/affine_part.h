// One part of the affine solver: a lattice (lattice.h), and what each row does on it.
//
// In the lattice's own coordinates y, a row is pi^level * (a . y + c), where a and c are in O and
// not all are multiples of pi. If all of a are, then c is the largest summand, so the row has the
// same size at every point. Its term goes into the part's fixed cost. Otherwise the row is open: it
// has the size of pi^level, except where a . y + c is 0 modulo pi, and there it is smaller. The
// first digits of those y form a hyperplane over the residue field, which is called the row's
// hyperplane.
//
// On x = 1 + 5y in Z_5, the row x - 2 is 5y - 1, and always has size 1. The row x - 6 is 5 * (y -
// 1), which is open: its size is 1/5 unless y is 1 modulo 5.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PART_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PART_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "field/support/workers.h"
#include "functions/polynomial.h"
#include "search/internal/affine/affine_problem.h"
#include "search/internal/affine/residue_search.h"
#include "search/internal/lattice.h"

namespace polydisc::internal {

// A part of the region, before its rows have been looked at. A row is pinned if the part answers
// only for points off that row's hyperplane, where its size is known: see residue_search.h.
struct UnreducedPart {
  Lattice lattice;
  Real fixed;             // The cost of the rows that are known to be constant, or are pinned.
  std::vector<int> rows;  // The others.
};

class AffinePart {
 public:
  // The problem must outlive the part. Nothing if the time runs out first.
  static std::optional<AffinePart> Of(const AffineProblem& problem, UnreducedPart given,
                                      Workers& workers, const Budget& budget);

  const Lattice& lattice() const { return given_.lattice; }
  const Real& fixed() const { return given_.fixed; }
  int dimension() const { return static_cast<int>(given_.lattice.basis.size()); }

  // The open rows. The methods below take a place in this list.
  const std::vector<int>& rows() const { return given_.rows; }

  // The supremum of an open row's term, and an estimate of its logarithm.
  Real Size(size_t i) const { return problem_->kinds().Value(kind(i), levels_[i]); }
  double Log2Size(size_t i) const { return problem_->kinds().Log2(kind(i), levels_[i]); }
  int kind(size_t i) const { return problem_->kind(given_.rows[i]); }

  // The polynomial a . y + c of each open row. Empty if the time runs out.
  std::vector<Polynomial> LocalRows(const Budget& budget) const;

  // The hyperplane of each open row. Its weight is Size(i), rounded down to a cost.
  Hyperplanes Weigh(const CostScale& scale) const;

  // A guess at the best point of the lattice. Takes the open rows from the largest down, and makes
  // each 0 if that is possible along with those before it. If all become 0, no point that the part
  // answers for is better.
  std::vector<Element> Vertex(const Budget& budget) const;

  // The smaller part where some congruences hold, or the one for a subspace that SearchResidues
  // gave.
  UnreducedPart Restrict(absl::Span<const Congruence> congruences) const;
  UnreducedPart Restrict(const ResidueSubspace& subspace) const;

  int64_t Bytes() const;

 private:
  AffinePart(const AffineProblem& problem, UnreducedPart given);

  // Finds each row's level and hyperplane. Returns false if the time runs out.
  bool Reduce(Workers& workers, const Budget& budget);
  void CloseConstantRows();

  // A multiple of a row of the problem in the lattice's coordinates: the slopes, then the constant.
  void Localize(int row, std::vector<Element>& local) const;

  const AffineProblem* problem_;
  UnreducedPart given_;

  // Each direction of the lattice and then its origin, times a common denominator, with a last
  // coordinate of 0 or of that denominator. So Localize multiplies only integers.
  std::vector<Element> columns_;
  int64_t denominator_level_ = 0;

  std::vector<int64_t> levels_;
  std::vector<Digit> digits_;  // Of each hyperplane: the slopes, then the constant.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PART_H_
