// The rules by which a tree search picks a child. With mean reward Q, n visits, N visits of the
// parent, and depth h below the step's root:
//
//   UCT           Q + c sqrt(log N / n)
//   HOO           min(Q + c sqrt(log T / n) + rho^h, the best score of a child), for T simulations
//                 a step and a factor rho by which cells shrink
//   flat UCB      Q + c sqrt(L / n) at the horizon D, and above it the best score of a child
//   modified UCT  Q + (k + 1) c sqrt(L / n) + k' / n, with k = (1 + 1/s) ((1 + s)^(D - h) - 1) for
//                 s = sqrt(2), and k' = (3^(D - h) - 1) / 2
//
// Here L = log(b^D n (n + 1) / beta) for b children a node and beta = 0.05, and the horizon D is
// the least depth with T nodes. The sources have c = sqrt(2). An unvisited child scores infinity.
//
// UCT is from Kocsis and Szepesvari; HOO, in its truncated form, from Bubeck, Munos, Stoltz and
// Szepesvari; the last two from Coquelin and Munos.

#ifndef POLYDISC_SEARCH_INTERNAL_HEURISTICS_SCORING_H_
#define POLYDISC_SEARCH_INTERNAL_HEURISTICS_SCORING_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "search/options.h"

namespace polydisc::internal {

class ScoringRule {
 public:
  ScoringRule(Method method, double exploration, double children, int64_t simulations,
              double shrink)
      : method_(method),
        exploration_(exploration),
        log_simulations_(std::log(simulations + 1)),
        shrink_(shrink) {
    if (method != Method::kFlatUcb && method != Method::kModifiedUct) return;
    horizon_ =
        std::max(1, static_cast<int>(std::ceil(std::log(simulations) / std::log(children) - 1e-9)));
    log_leaves_ = horizon_ * std::log(children) - std::log(0.05);
  }

  // The depth that every simulation reaches; 0 if they end just below the tree.
  int horizon() const { return horizon_; }

  // Whether a score depends on the parent's visits. If not, it changes only when its node is
  // visited.
  bool is_uct() const { return method_ == Method::kMcts || method_ == Method::kDagMcts; }

  // For UCT: the bonus of a child, times the square root of its visits.
  double UctWeight(uint32_t parent_visits) const {
    return exploration_ * std::sqrt(std::log(parent_visits));
  }

  // For the others. `best_child` is infinite if a child is unvisited, and the rewards have the
  // given unit.
  double Score(double mean, double visits, int depth, bool is_leaf, double best_child,
               double unit) const {
    if (method_ == Method::kHoo) {
      const double own = mean + unit * (exploration_ * std::sqrt(log_simulations_ / visits) +
                                        std::pow(shrink_, depth));
      return is_leaf ? own : std::min(own, best_child);
    }
    const double width =
        exploration_ * std::sqrt((log_leaves_ + std::log(visits * (visits + 1))) / visits);
    if (method_ == Method::kFlatUcb)
      return is_leaf || depth >= horizon_ ? mean + unit * width : best_child;
    const int left = std::max(0, horizon_ - depth);
    const double k = (1 + 1 / std::numbers::sqrt2) * (std::pow(1 + std::numbers::sqrt2, left) - 1);
    return mean + unit * ((k + 1) * width + (std::pow(3, left) - 1) / 2 / visits);
  }

 private:
  Method method_;
  double exploration_;
  double log_simulations_;
  double shrink_;
  int horizon_ = 0;
  double log_leaves_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_HEURISTICS_SCORING_H_
