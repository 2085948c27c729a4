// Finds a plane that most rows agree on, one digit at a time.
//
// The first digit of every coefficient is the choice that most rows agree with modulo pi. The rows
// that disagree are dropped, the others choose the second digit, and so on. So noise in each digit
// costs no more than that share of outliers. The idea is Mihara's (arXiv 2604.13137).
//
// The digits of a negative number or a fraction never end. Once the rows that are left stop
// disagreeing, the simplest fractions with those digits are tried. Failing that, or once the digits
// are mere chance, n of the rows are solved exactly.

#ifndef POLYDISC_SEARCH_INTERNAL_CONSENSUS_FIND_PLANE_H_
#define POLYDISC_SEARCH_INTERNAL_CONSENSUS_FIND_PLANE_H_

#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "field/support/random.h"
#include "search/internal/certificate.h"
#include "search/internal/consensus/reduced_problem.h"

namespace polydisc::internal {

// A point in the reduced problem's unknowns. It is a guess, and PlaneBound says how good.
// `allowance` limits the trials, roughly in nanoseconds.
std::vector<Element> FindPlane(const ReducedProblem& reduced, double allowance,
                               Resources& resources);

// Up to this many unknowns branch and bound is good at any noise, and needs no such guesses.
inline constexpr int kFewUnknowns = 8;

// Further guesses, for when the first is not proven to be the best. Each has new random choices.
//
// FindPlane counts rows, whatever their sizes, but one large row can cost more than all the others.
// So these guesses also put the largest rows first. If they are few, the plane is made to pass
// through them. If they are many, they alone choose it.
class OtherPlanes {
 public:
  // The problem must outlive this.
  OtherPlanes(const ReducedProblem& reduced, uint64_t seed);

  // Calls `offer` with each guess, in the given problem's unknowns, until about that many
  // nanoseconds of work are done or the budget ends. It also ends once guesses only repeat.
  void Try(double work, Resources& resources, absl::FunctionRef<void(std::vector<Element>)> offer);

 private:
  const ReducedProblem& reduced_;
  Random random_;
  std::vector<int> by_size_;          // The rows, largest first.
  std::vector<int> cuts_;             // 0, and each place in by_size_ where the size falls.
  absl::flat_hash_set<size_t> seen_;  // The hash of each guess so far.
  int guesses_ = 0;
  int repeats_ = 0;  // In a row.
  double work_left_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CONSENSUS_FIND_PLANE_H_
