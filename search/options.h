// The options of Minimize.
//
// There are two sorts of method. kCertified returns a point and proves how far from the minimum its
// loss can be. The others are heuristics, which shrink a polydisc digit by digit and prove nothing.
// A "child" of a polydisc fixes the next digit in `degree` of its coordinates. All heuristics but
// kDoo are "descents": each step moves to a child, and never goes back. Among those, the "tree
// searches", kMcts to kModifiedUct, choose it by running simulations, which are trial descents from
// the current polydisc. docs/concepts.md defines polydiscs, radii and the Gauss point.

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

namespace internal {
class Ledger;
}

enum class Method {
  kAuto,         // kCertified, or kMcts for a caller's own function.
  kCertified,    // Branch and bound, with a proven lower bound. See docs/certified.md.
  kBestFirst,    // Moves to the child of least loss.
  kCoordinate,   // The same, taking the coordinates in turn.
  kGradient,     // Moves to the child of least directional derivative.
  kRandom,       // Moves to any child.
  kDoo,          // Deterministic optimistic optimisation (Munos).
  kMcts,         // Monte Carlo tree search with the upper confidence bound (UCB).
  kDagMcts,      // The same, with each polydisc evaluated once however many paths reach it.
  kHoo,          // Hierarchical optimistic optimisation (Bubeck, Munos, Stoltz and Szepesvari).
  kFlatUcb,      // Flat UCB (Coquelin and Munos).
  kModifiedUct,  // Modified UCT, or UCB for trees (Coquelin and Munos).
};

// The command line's names, such as "best-first".
absl::string_view MethodName(Method method);
absl::StatusOr<Method> ParseMethod(absl::string_view name);

// Which of several equally good children a heuristic takes.
enum class TieBreak { kRandom, kFirst };

// The child that a tree search moves to after its simulations: the one with the best mean reward,
// the most visits, or the best single simulation.
enum class FinalChild { kMeanValue, kVisits, kBestLoss };

// What a simulation that ends at loss l earns.
enum class Reward {
  kPlain,     // -l. Once losses are small, the bonus for exploration swamps it.
  kScaled,    // -l, divided by the loss at the start of the step.
  kAdaptive,  // The loss at the start of the step less l, divided by the largest change seen.
};

// The state of a run, for an observer.
struct Progress {
  int64_t steps = 0;
  int64_t evaluations = 0;
  Polydisc current;  // The iterate, or for kDoo and kCertified the best so far.
  Real loss;

  // Only from kCertified, and only for an AbsoluteSum. It is for the region that is being searched,
  // so without a start it may fall when the search goes on to a larger polydisc.
  std::optional<Real> lower_bound;
};

// What ends a run early. It then returns the best that it has, with a bound that is still true.
struct Limits {
  // Wall-clock time. By default kAuto and kCertified take 20 seconds at most, and a heuristic that
  // is asked for by name has no limit.
  std::optional<double> seconds = std::nullopt;

  // Nodes of branch and bound, or evaluations of a heuristic.
  std::optional<int64_t> nodes = std::nullopt;

  // For the search's own trees and queues. A full tree stops growing, and a full queue ends kDoo.
  // Once half is used, kCertified goes depth first, which needs little more and still ends in a
  // proof.
  int64_t memory_bytes = int64_t{1} << 30;

  // Set it from another thread or a signal handler to stop the run.
  const std::atomic<bool>* stop = nullptr;

  // A Checkpoint (checkpoint.h), which keeps what a proof has done when a limit ends it.
  internal::Ledger* checkpoint = nullptr;
};

struct MinimizeOptions {
  Method method = Method::kAuto;

  // Where to search. By default kCertified searches all of K^n, and a heuristic starts from the
  // Gauss point, which is the unit polydisc.
  std::optional<Polydisc> start = std::nullopt;

  // A heuristic stops when each coordinate has this valuative radius: over Q_p, when it is known
  // modulo p^precision. kCertified stops when the loss is within b^-precision of its lower bound,
  // for the field's base b.
  int precision = 20;

  // The number of steps of a descent, or of polydiscs that kDoo splits. If it is set, `precision`
  // no longer limits the depth.
  std::optional<int> steps = std::nullopt;

  // How many coordinates each step refines. kCoordinate and kDoo take the sets of that many
  // coordinates in turn. So with 1 kDoo splits one coordinate at a time, and with n all at once.
  int degree = 1;

  // The simulations in each step of a tree search. By default 10 times the number of children.
  std::optional<int> simulations = std::nullopt;

  uint64_t seed = 1;
  TieBreak ties = TieBreak::kRandom;

  // For the tree searches. `exploration` weighs the bonus for children with few visits. With
  // `keep_subtree` a step starts from the statistics that the last one gathered below the chosen
  // child; kFlatUcb and kModifiedUct always start afresh.
  double exploration = 1.41;
  Reward reward = Reward::kAdaptive;
  FinalChild final_child = FinalChild::kMeanValue;
  bool keep_subtree = true;

  // If set, a simulation earns reward_transform(loss), whatever `reward` is.
  std::function<double(double)> reward_transform = nullptr;

  // For kGradient: the metric in which derivatives are taken.
  Metric metric = Metric::kAbsolute;

  // For kDoo: how far the loss can fall within a polydisc that is this many splits below the start.
  // By default it is derived from the objective, which cannot be done for a caller's own function.
  std::function<double(int)> delta = nullptr;

  // Whether a descent returns its last polydisc and not its best. They can differ only if the loss
  // can rise as the polydisc shrinks.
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
