#ifndef POLYDISC_SEARCH_OPTIONS_H_
#define POLYDISC_SEARCH_OPTIONS_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "geometry/metric.h"
#include "geometry/polydisc.h"

namespace polydisc {

enum class Method {
  kAuto,         // kCertified where it applies, and otherwise kMcts.
  kCertified,    // Branch and bound, with a proven lower bound. See docs/certified.md.
  kBestFirst,    // Moves to the child of least loss.
  kCoordinate,   // The same, taking the coordinates in turn.
  kGradient,     // Moves to the child of least directional derivative.
  kRandom,       // Moves to any child.
  kDoo,          // Deterministic optimistic optimisation (Munos).
  kMcts,         // Monte Carlo tree search with the UCB score.
  kDagMcts,      // The same, with each polydisc evaluated once however many paths reach it.
  kHoo,          // Hierarchical optimistic optimisation (Bubeck, Munos, Stoltz and Szepesvari).
  kFlatUcb,      // Flat UCB (Coquelin and Munos).
  kModifiedUct,  // Modified UCT (Coquelin and Munos).
};

// The command line's names, such as "best-first".
absl::string_view MethodName(Method method);
absl::StatusOr<Method> ParseMethod(absl::string_view name);

enum class TieBreak { kRandom, kFirst };

// The child that a tree search moves to after its simulations.
enum class FinalChild { kMeanValue, kVisits, kBestLoss };

// What a simulation that ends at loss l earns.
enum class Reward {
  kPlain,     // -l, as in the paper. Exploration swamps it once losses are small.
  kScaled,    // -l over the loss at the step's root.
  kAdaptive,  // The fall from the step's root, over the largest change seen in this step.
};

// The state of a run, for an observer.
struct Progress {
  int64_t steps = 0;
  int64_t evaluations = 0;
  Polydisc current;  // The iterate, or for kDoo and kCertified the best so far.
  Real loss;
  std::optional<Real> lower_bound;
};

// What ends a run early. It then returns the best that it has, with a bound that is still true.
struct Limits {
  // Wall-clock time. By default kCertified takes 20 seconds at most, and heuristics have no limit.
  std::optional<double> seconds = std::nullopt;

  // Nodes of branch and bound, or evaluations of a heuristic.
  std::optional<int64_t> nodes = std::nullopt;

  // For the search's own trees and queues. A full tree stops growing, and a full queue ends kDoo.
  // From half of it on kCertified goes depth first, which needs little more and still ends in a
  // proof.
  int64_t memory_bytes = int64_t{1} << 30;

  // Set it from another thread or a signal handler to stop the run.
  const std::atomic<bool>* stop = nullptr;
};

struct MinimizeOptions {
  Method method = Method::kAuto;

  // Where to search. By default the Gauss point, except that kCertified searches all of K^n for a
  // univariate or an affine sum.
  std::optional<Polydisc> start = std::nullopt;

  // A heuristic stops at this valuative radius, and kCertified at a gap of base^-precision.
  int precision = 20;

  // The number of descents, or of expansions for kDoo. It lifts the limit on depth.
  std::optional<int> steps = std::nullopt;

  // How many coordinates each step refines. kCoordinate and kDoo take the sets of that many
  // coordinates in turn, so for kDoo, 1 is the sequential decomposition and n the uniform one.
  int degree = 1;

  // For each step of a tree search. By default 10 for each child.
  std::optional<int> simulations = std::nullopt;

  uint64_t seed = 1;
  TieBreak ties = TieBreak::kRandom;

  // For the tree searches.
  double exploration = 1.41;
  Reward reward = Reward::kAdaptive;
  FinalChild final_child = FinalChild::kMeanValue;
  bool keep_subtree = true;

  // If set, a simulation earns reward_transform(loss), whatever `reward` is.
  std::function<double(double)> reward_transform = nullptr;

  // For kGradient.
  Metric metric = Metric::kAbsolute;

  // For kDoo: how far the loss can fall within a cell of this depth. By default it is derived from
  // the objective, which cannot be done for a caller's own function.
  std::function<double(int)> delta = nullptr;

  // Whether a descent on an objective that is not monotone returns its last iterate, as the paper's
  // algorithms do, and not its best.
  bool return_last = false;

  Limits limits = {};

  // For kCertified; 0 for one on each core. The answer does not depend on it.
  int threads = 1;

  // Called after each step of a heuristic, and about ten times a second by kCertified. Returning
  // false stops the run.
  std::function<bool(const Progress&)> observer = nullptr;

  // Whether a heuristic fills Summary::tree.
  bool record_tree = false;
};

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_OPTIONS_H_
