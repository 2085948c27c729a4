// Looks for solutions of a system digit by digit, with the branch and bound of the certified
// search.
//
// The loss is the number of equations that fail, which is the sum of |f|^0. On a patch (see
// polynomial/patch.h) an equation whose reduction is a constant fails everywhere, so the patch is
// dropped. A patch where the reductions have a smooth zero holds a solution, which Newton's
// iteration finds and zero_proof.h checks. Any other patch is split so that the children cover the
// zeros of the reductions. If no patch is left, there is no solution.
//
// The region is compact in each chart (chart.h). So the search ends if there is no solution, and
// none at infinity; and it finds one if there is a smooth one. What can keep it going is a singular
// point, so it blows those up that it recognises. elimination.h takes care of most of the rest.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "search/internal/branch_and_bound.h"
#include "search/internal/equations/chart.h"
#include "search/internal/equations/zero_proof.h"
#include "search/internal/polynomial/patch_splitting.h"

namespace polydisc::internal {

class ZeroSearch {
 public:
  // What the search has shown so far.
  struct Result {
    // Disjoint, and in a fixed order. Without `all`, at most one.
    std::vector<Solution> solutions;

    // Whether every patch was dropped, or has its only solution listed.
    bool complete = false;

    // With `all`: whether a solution lies on a curve of them.
    bool infinite = false;

    // Why a patch was given up, if one was.
    std::string obstacle;

    // Points of some patches that are still open, which are close to being solutions.
    std::vector<std::vector<Element>> near_misses;
  };

  // The resources must outlive it.
  ZeroSearch(System system, bool all, int precision, Resources& resources);

  // Runs tasks until that many have run in all. Returns true if the search is over instead.
  bool Run(int64_t tasks) { return search_.Run(tasks); }

  Result Summarise();

 private:
  // A chart, as the sum that its patches refer to.
  struct Frame {
    int dimension;
    std::vector<Polynomial> coordinates;
    FactoredSum sum;
    int links;
  };

  struct Part {
    std::shared_ptr<const Frame> frame;
    Patch patch;
    int steps;  // From the first part. The fewest go first, so no endless chain holds up the rest.
    std::optional<DigitsFrom> rest = std::nullopt;
  };

  enum class Lifted { kSolution, kAtInfinity, kUnproven };

  void Open(Chart chart, int steps, Findings& findings);
  void Examine(const Part& parent, std::optional<Patch> child, Findings& findings);
  void Queue(Part part, Findings& findings);
  void Expand(Part part, Findings& findings);

  // Each returns whether it has accounted for the part.
  bool SettleAtExactZero(const Part& part, const std::vector<Terms>& reductions,
                         Findings& findings);
  bool SettleAtSmoothZero(const Part& part, const std::vector<Terms>& reductions,
                          Findings& findings);
  bool SplitByHyperplanes(const Part& part, const std::vector<int>& factors, bool may_factor,
                          Findings& findings);
  bool SplitByAlgebra(const Part& part, const std::vector<Terms>& core, Findings& findings);
  bool HandToWords(const Part& part, Findings& findings);

  void Divide(const Part& part, const std::vector<Terms>& reductions, Findings& findings);
  void TakeDigits(Part part, DigitsFrom from, Findings& findings);

  // Finds the zero of a patch whose reductions are linear and independent, and records it.
  Lifted Lift(const Frame& frame, const Patch& patch, const Budget& budget);
  Lifted LiftAt(const Part& part, const std::vector<Element>& digits, const Budget& budget);
  Lifted RecordExact(const Frame& frame, const Patch& patch, const std::vector<Element>& y);
  void Record(Solution solution);
  void GiveUp(const std::string& obstacle, Findings& findings);

  // X_1, ..., X_n and t, at a point of a patch.
  static std::vector<Element> Homogeneous(const Frame& frame, const Patch& patch,
                                          const std::vector<Element>& y);
  static Chart ChartOf(const Part& part);
  Random RandomFor(const Part& part) const { return Random(seed_ + part.steps); }

  System system_;
  FieldPlace place_;
  bool all_;
  uint64_t seed_;
  int64_t wanted_;       // The level of the discs to return.
  int64_t most_digits_;  // For Newton's iteration.
  BranchAndBound search_;

  std::mutex mutex_;  // Of found_. Tasks only add to it, so their order does not matter.
  Result found_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_
