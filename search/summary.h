#ifndef POLYDISC_SEARCH_SUMMARY_H_
#define POLYDISC_SEARCH_SUMMARY_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "search/options.h"

namespace polydisc {

// What is proven about the loss that a search returned.
enum class Status {
  kHeuristic,        // Nothing.
  kOptimal,          // It equals the lower bound.
  kWithinTolerance,  // It exceeds the lower bound by at most base^-precision.
  kBudgetExhausted,  // The gap is wider: a limit ended the run, or no proof was in reach.
  kOptimalInRegion,  // It is within that tolerance on Summary::region, but K^n was asked for.
};

// "heuristic", "optimal", "within_tolerance", "budget_exhausted" or "optimal_in_region".
absl::string_view StatusName(Status status);

// A polydisc that a heuristic evaluated. Its parent is an index into Summary::tree, or -1.
struct SearchNode {
  Polydisc polydisc;
  int parent = -1;
  Real loss;
  int64_t visits = 0;
};

// The result of Minimize.
struct Summary {
  // A point of K^n for kCertified, and a polydisc for a heuristic.
  Polydisc minimizer;

  // The objective's value at the minimizer.
  Real loss;

  // From kCertified: no point of K^n in the region has a lower loss. Where the objective has a
  // logarithm or the like, this is a fraction that was rounded down.
  std::optional<Real> lower_bound;

  Status status = Status::kHeuristic;

  // Where the bound holds, or where a heuristic looked. It is empty for all of K^n.
  std::optional<Polydisc> region;

  // The method that ran, which is never kAuto.
  Method method = Method::kAuto;

  // The polydiscs, or nodes of branch and bound, whose loss or derivative was found.
  int64_t evaluations = 0;
  int64_t steps = 0;

  // Why the run ended early, such as "time limit"; empty if it did not, and for kOptimal.
  std::string stopped_by;

  // With record_tree, parents first and up to 20,000 nodes: all that a descent or kDoo evaluated,
  // or the tree of a tree search's first step.
  std::vector<SearchNode> tree;

  // If kAuto took a heuristic: one line that says why.
  std::string why_no_proof = {};

  // Whether some point of K^n in the region is proven to reach `lower_bound`, which is then the
  // minimum. With kWithinTolerance that is a point whose digits never end. False proves nothing.
  bool attained = false;

  // Whether a disc in the region may have a lower loss than the bound, which is for points. That
  // can be so if the objective rewards a large |f|.
  bool is_for_points_only = false;

  // A few lines for a person. The names are those of the objective's variables.
  std::string BriefReport(const std::vector<std::string>& variables = {}) const;
};

// A number for a person: "1/8 (0.125)", or only the decimal if the exact form is long.
std::string Describe(const Real& x);

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_SUMMARY_H_
