// Turns the zeros that the search (zero_search.h) comes upon into proven solutions, and keeps them.
// It may be called from several threads. They only add to it, so their order does not matter.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_LIST_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_LIST_H_

#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

#include "search/internal/equations/chart.h"
#include "search/internal/equations/zero_proof.h"
#include "search/internal/findings.h"
#include "search/internal/polynomial/part.h"

namespace polydisc::internal {

// A chart, as the sum that its parts refer to.
struct Frame {
  int dimension;
  std::vector<Polynomial> coordinates;
  FactoredSum sum;
  int links;
};

// What a search has shown so far.
struct FoundZeros {
  // Disjoint, and in a fixed order. Without `all`, at most one.
  std::vector<Solution> solutions;

  // Whether every part was dropped, or has its only solution listed.
  bool complete = false;

  // With `all`: whether a solution lies on a curve of them.
  bool infinite = false;

  // Why a part was given up, if one was.
  std::string obstacle;

  // Points of some parts that are still open, which are close to being solutions.
  std::vector<std::vector<Element>> near_misses;
};

// Whether every open equation of a part is 0 at a point in its own coordinates.
bool SolvesAll(const Part& part, const std::vector<Element>& y);

class ZeroList {
 public:
  enum class Lifted { kSolution, kAtInfinity, kUnproven };

  // `all` says whether every solution is wanted, or just one.
  ZeroList(System system, bool all, int precision);

  const System& system() const { return system_; }
  const FieldPlace& place() const { return place_; }
  bool all() const { return all_; }

  // Finds the zero of a part whose reductions are linear and independent, and records it.
  Lifted Lift(const Frame& frame, const Part& part, const Budget& budget);

  // The same for the points of a part that have these first digits.
  Lifted LiftAt(const Frame& frame, const Part& part, const std::vector<Element>& digits,
                const Budget& budget);

  // Requires SolvesAll(part, y).
  Lifted RecordExact(const Frame& frame, const Part& part, const std::vector<Element>& y);

  void RecordNearMiss(const Frame& frame, const Part& part, const std::vector<Element>& y);
  void RecordInfinite();

  // Sets a part aside, and notes why: too few digits if the system has parameters and
  // `may_be_digits`, and otherwise a singular point.
  void GiveUp(bool may_be_digits, Findings& findings);

  // `complete` says whether every part was dropped or has its only solution recorded.
  FoundZeros Summarise(bool complete);

 private:
  void Record(Solution solution);

  System system_;
  FieldPlace place_;
  bool all_;
  int64_t wanted_;       // The level of the discs to return.
  int64_t most_digits_;  // For Newton's iteration.

  std::mutex mutex_;  // Of found_.
  FoundZeros found_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_LIST_H_
