// The one search over the parts of a polynomial problem (part.h). Minima use it through
// minimum_search.h, and equations through equations/zero_search.h.
//
// Each new part gets a bound, and is dropped if that reaches the ceiling (findings.h). It may then
// be finished at once. Any other waits for its turn, and is cut into smaller ones, which are
// examined in the same way. A subclass says what the bound is, and chooses among the cuts here.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SEARCH_H_

#include <memory>
#include <optional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/polynomial/part.h"
#include "search/internal/polynomial/part_splitting.h"

namespace polydisc::internal {

// What is known of the loss on a part.
struct Outlook {
  Real bound;
  double tie_break = 0;  // Among equal bounds, the least goes first.

  // Open terms that are enough to reach the bound if they are 0, and the one to split on. A bound
  // that has no preference leaves that at -1.
  std::vector<int> needed = {};
  int next = -1;

  // False if the bound needs more than that, as when it rewards a large term.
  bool is_reached = true;
};

// A part that was not dropped.
struct OpenPart {
  Part part;
  int steps;  // The number of cuts that led to it.
  Outlook outlook;
};
using SharedPart = std::shared_ptr<const OpenPart>;

// It must be held by a shared_ptr, since its tasks keep it alive.
class PartSearch : public std::enable_shared_from_this<PartSearch> {
 public:
  virtual ~PartSearch() = default;

  // Drops a part, finishes it, or queues it to be cut. One that there was no time to make is set
  // aside.
  void Examine(std::optional<Part> made, int steps, Findings& findings) const;

 protected:
  virtual Outlook Look(const Part& part, int steps) const = 0;

  // Tries to finish a new part. Returns whether it has accounted for it.
  virtual bool Settle(const SharedPart& /*open*/, Findings& /*findings*/) const { return false; }

  // Accounts for a part whose turn has come.
  virtual void Divide(const SharedPart& open, Findings& findings) const = 0;

  // A split by digits makes only a few children at a time, and queues the part again for the rest.
  // This gives the part for that. Its tie-break must put it after those children, or over a large
  // field the search would never get past its digits.
  virtual SharedPart Postpone(const SharedPart& open) const = 0;

  // Called whenever a part's turn comes, if it is time to spend some work on guesses.
  virtual void Guess(const OpenPart& open, Findings& findings) const = 0;

  // The cuts. Each accounts for the part.
  void TakeCover(const OpenPart& open, const Cover& cover, Findings& findings) const;
  void TakeDigits(const SharedPart& open, DigitsFrom from, Findings& findings) const;

  // Hands a part to the search in machine words, for a caller that has ruled out each point at
  // which one of these open terms has its supremum. Returns false, with nothing done, if words do
  // not suit it.
  bool TakeZerosInWords(const SharedPart& open, const std::vector<int>& terms,
                        Findings& findings) const;

  // Words find a lattice in the part's own coordinates on which those terms are all smaller. Its
  // origin is tried here, since rewriting the polynomials on it takes far longer.
  virtual void TryOrigin(const Part& part, const Lattice& lattice, Findings& findings) const = 0;

  // Leaves a part for Divide, or for the rest of a split by digits.
  void Queue(const SharedPart& open, std::optional<DigitsFrom> rest, Findings& findings) const;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SEARCH_H_
