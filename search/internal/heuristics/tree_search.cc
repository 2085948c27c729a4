// The descents that look several digits ahead: MCTS, DAG-MCTS, HOO, flat UCB and modified UCT.
//
// The children's own losses may not show the way: |x + y| on the unit polydisc does not fall until
// both x and y have a digit. So each step grows a tree of polydiscs below the current one, its
// root, by running simulations, and then moves to the child of the root that did best.
//
// A simulation walks down from the root. At each node it takes a child that has not been visited if
// there is one, and otherwise the child of best score (scoring.h). At a node that has no children
// yet, it takes one at random and ends there; flat UCB and modified UCT go on to a fixed depth. The
// lower the loss at the end, the higher the reward, which is credited to the whole path.
//
// The methods differ in their scores. DAG-MCTS also remembers losses by polydisc
// (transpositions.h), but its visits and rewards still belong to paths, as in a tree.
//
// A node holds its rewards as "falls": its parent's loss less the loss at the end of a simulation.
// Compared with using -loss, that shifts all siblings alike, so it changes no choice. But a double
// can then hold a change of 2^-70 in a loss near 1, and a subtree stays valid when the root moves.
//
// All nodes are in one vector, the arena, with siblings adjacent. A child is made on its first
// visit.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/types/span.h"
#include "search/internal/heuristics/heuristic.h"
#include "search/internal/heuristics/scoring.h"
#include "search/internal/heuristics/transpositions.h"

namespace polydisc::internal {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Node {
  double mean = 0;           // The mean fall from the parent to the end of a simulation.
  double merit = 0;          // 1 / sqrt(visits) for UCT, and the score for the other rules.
  double best = -kInfinity;  // The largest such fall.
  double gain = 0;           // The fall from the parent to here.
  double estimate = 0;       // Evaluator::estimate() here.
  uint32_t visits = 0;
  uint32_t number = 0;    // Among the parent's children, as Branching numbers them.
  uint32_t children = 0;  // Where they start in the arena.
  uint32_t made = 0;      // How many children are in the arena.
  uint32_t count = 0;     // Of all children, made or not.
  uint32_t stride = 1;    // Children are made in the order number + stride, modulo count.
};

class TreeStepper : public Stepper {
  // A node on the path of a simulation.
  struct Stop {
    uint32_t node;
    size_t moves;  // How many lead to it.
    double fall;   // From the root, in the evaluator's scale.
    Transpositions::Key key;
  };

 public:
  explicit TreeStepper(Search& search)
      : search_(search),
        options_(search.options),
        evaluator_(search.evaluator),
        branching_(search.branching),
        is_dag_(options_.method == Method::kDagMcts),
        places_(evaluator_.position().dimension()) {}

  void Choose(std::vector<Move>& moves) override {
    const auto simulations =
        static_cast<int64_t>(options_.simulations.value_or(10 * branching_.size()));
    // HOO's rho. A child shrinks `degree` of the movable radii by one digit each.
    const double shrink =
        std::exp2(-evaluator_.objective().field().base().Log2() *
                  evaluator_.objective().field().step().ToDouble() * branching_.degree() /
                  static_cast<double>(branching_.movable().size()));
    rule_.emplace(options_.method, options_.exploration, static_cast<double>(branching_.size()),
                  simulations, shrink);
    StartStep();
    for (int64_t i = 0; i < simulations; ++i) {
      // Reading the clock takes a tenth of the quickest simulation, and the slowest takes 50 ms.
      if ((i % 64 == 63 && search_.budget.Exhausted()) ||
          (i % 4 == 3 && search_.budget.OutOfTime()))
        break;
      // The arena can double, and is copied when a subtree is kept.
      if (i > 0 && std::cmp_greater(3 * sizeof(Node) * arena_.size() + table_.bytes(),
                                    std::min(search_.budget.memory_bytes(), int64_t{1} << 37)))
        break;
      Simulate();
    }
    if (options_.record_tree && search_.steps == 0) Record(0, -1);
    chosen_ = FinalChildOfRoot();
    branching_.AppendChild(arena_[chosen_].number, moves);
    evaluator_.MoveTo(moves);
    root_fall_ = evaluator_.GainOfLast(moves.size());
    for (const Move& move : moves)
      root_key_ = Transpositions::After(root_key_, move, places_[move.coordinate]++);
    root_depth_ += static_cast<int>(moves.size());
  }

 private:
  // Makes the new root, with the subtree of the child last chosen if that can be kept.
  void StartStep() {
    const bool keep = options_.keep_subtree && !arena_.empty() && evaluator_.scale() == scale_ &&
                      rule_->horizon() == 0;
    scale_ = evaluator_.scale();
    if (is_dag_) table_.StartStep(root_fall_, scale_, root_depth_);
    spare_.assign(1, keep ? arena_[chosen_] : Node());
    spare_[0].estimate = evaluator_.estimate();
    spare_[0].count = static_cast<uint32_t>(branching_.size());
    if (options_.reward_transform) {
      unit_ = 1;
    } else if (options_.reward == Reward::kAdaptive) {
      unit_ = keep ? std::abs(spare_[0].best - spare_[0].gain) : 0;
    } else {
      unit_ = options_.reward == Reward::kScaled
                  ? std::abs(evaluator_.estimate())
                  : std::exp2(std::min<double>(static_cast<double>(-scale_), 900));
    }
    if (keep) CopyChildren(0, 0);
    std::swap(arena_, spare_);
  }

  // Copies the descendants of spare_[node] from arena_, and renews their scores for their new
  // depth.
  void CopyChildren(uint32_t node, int depth) {
    const uint32_t made = spare_[node].made;
    if (made == 0) return;
    const auto from = arena_.begin() + spare_[node].children;
    const auto first = static_cast<uint32_t>(spare_.size());
    spare_[node].children = first;
    spare_.insert(spare_.end(), from, from + Capacity(spare_[node]));
    for (uint32_t child = first; child < first + made; ++child) {
      CopyChildren(child, depth + 1);
      if (!rule_->is_uct()) Rescore(spare_, spare_[child], depth + 1);
    }
  }

  // The places that a node's children have in the arena. The block doubles as it fills.
  static uint32_t Capacity(const Node& node) {
    return node.made == 0 ? 0 : std::min(std::bit_ceil(node.made), node.count);
  }

  // The fall that counts as a reward of 1. With Reward::kAdaptive it is the largest change of the
  // loss seen in this step, so that rewards stay near 1 as the loss shrinks. Until a change has
  // been seen, any positive unit will do.
  double Unit() const { return unit_ > 0 ? unit_ : 1e-300; }

  void Rescore(const std::vector<Node>& arena, Node& node, int depth) const {
    double best_child = kInfinity;
    if (node.made == node.count) {
      best_child = -kInfinity;
      for (uint32_t i = 0; i < node.made; ++i)
        best_child = std::max(best_child, node.gain + arena[node.children + i].merit);
    }
    node.merit = rule_->Score(node.mean, node.visits, depth, node.count == 0, best_child, Unit());
  }

  uint32_t BestChild(const Node& node) const {
    const Node* children = &arena_[node.children];
    uint32_t best = 0;
    if (rule_->is_uct()) {
      const double weight = rule_->UctWeight(node.visits) * Unit();
      double top = -kInfinity;
      for (uint32_t i = 0; i < node.made; ++i) {
        const double score = children[i].mean + weight * children[i].merit;
        if (score > top) {
          top = score;
          best = i;
        }
      }
    } else {
      for (uint32_t i = 1; i < node.made; ++i) {
        if (std::pair(children[i].merit, children[best].visits) >
            std::pair(children[best].merit, children[i].visits))
          best = i;
      }
    }
    return node.children + best;
  }

  // Makes room for the next child of a node, and gives it its number.
  uint32_t AddChild(uint32_t parent) {
    if (const Node node = arena_[parent]; node.made == Capacity(node)) {
      const auto first = static_cast<uint32_t>(arena_.size());
      arena_.resize(first + std::min(std::max(2 * node.made, 1U), node.count));
      std::copy_n(arena_.begin() + node.children, node.made, arena_.begin() + first);
      arena_[parent].children = first;
    }
    Node& node = arena_[parent];
    // A stride coprime to the count reaches every child once, with no permutation to store.
    if (node.made == 1 && options_.ties == TieBreak::kRandom) {
      do {
        node.stride = static_cast<uint32_t>(1 + search_.random.Below(node.count));
      } while (std::gcd(node.stride, node.count) != 1);
    }
    const uint32_t child = node.children + node.made++;
    arena_[child] = {};
    arena_[child].number = node.made == 1 ? static_cast<uint32_t>(search_.random.Below(node.count))
                                          : (arena_[child - 1].number + node.stride) % node.count;
    return child;
  }

  // Extends the path to a child of its last node, and evaluates that if it is new.
  void Enter(uint32_t child) {
    const Stop last = path_.back();
    Node& node = arena_[child];
    branching_.AppendChild(node.number, moves_);
    const absl::Span<const Move> added = absl::MakeConstSpan(moves_).subspan(last.moves);
    branching_.Push(added);
    Transpositions::Key key = last.key;
    if (is_dag_) {
      for (const Move& move : added)
        key = Transpositions::After(key, move, places_[move.coordinate]++);
    }
    if (node.visits == 0) {
      node.count = static_cast<uint32_t>(branching_.size());
      if (const std::optional<Transpositions::Loss> known =
              is_dag_ ? table_.Find(key) : std::nullopt) {
        node.estimate = known->estimate;
        node.gain = known->fall - last.fall;
      } else {
        evaluator_.MoveTo(moves_);
        search_.budget.Spend();
        node.estimate = evaluator_.estimate();
        node.gain = evaluator_.GainOfLast(added.size());
        if (is_dag_)
          table_.Insert(key, {node.estimate, last.fall + node.gain},
                        root_depth_ + static_cast<int>(moves_.size()));
      }
      if (options_.reward_transform)
        node.gain = Transformed(node.estimate) - Transformed(arena_[last.node].estimate);
    }
    path_.push_back(
        {child, moves_.size(), options_.reward_transform ? 0 : last.fall + node.gain, key});
  }

  // The caller's reward for the loss that an estimate stands for, clamped so that sums stay finite.
  double Transformed(double estimate) const {
    const double reward = options_.reward_transform(std::ldexp(estimate, static_cast<int>(scale_)) +
                                                    evaluator_.constant());
    return std::fmin(std::fmax(reward, -1e150), 1e150);
  }

  void Simulate() {
    path_.assign(1, {0, 0, 0, root_key_});
    const size_t deepest = rule_->horizon() > 0 ? rule_->horizon() : kMaxLookahead;
    for (bool expanded = true; path_.size() <= deepest && (expanded || rule_->horizon() > 0);) {
      const Node& node = arena_[path_.back().node];
      if (node.count == 0) break;
      expanded = node.made > 0;
      Enter(node.made < node.count ? AddChild(path_.back().node) : BestChild(node));
    }
    if (options_.reward == Reward::kAdaptive && !options_.reward_transform)
      unit_ = std::max(unit_, std::abs(path_.back().fall));
    // Credits the path from its end upwards, summing the gains into each node's fall.
    double fall = 0;
    for (size_t depth = path_.size() - 1; depth > 0; --depth) {
      Node& node = arena_[path_[depth].node];
      fall += node.gain;
      const double share = 1.0 / ++node.visits;
      node.mean += (fall - node.mean) * share;
      node.best = std::max(node.best, fall);
      if (rule_->is_uct()) {
        node.merit = std::sqrt(share);
      } else {
        Rescore(arena_, node, static_cast<int>(depth));
      }
    }
    ++arena_[0].visits;
    branching_.Pop(moves_);
    if (is_dag_) {
      for (const Move& move : moves_) --places_[move.coordinate];
    }
    moves_.clear();
  }

  // The child to move to, by the option `final_child`. Children that tie on that are compared by
  // their own losses.
  uint32_t FinalChildOfRoot() {
    const auto standing = [this](const Node& node) {
      if (options_.final_child == FinalChild::kVisits)
        return std::pair<double, double>(node.visits, node.mean);
      return options_.final_child == FinalChild::kBestLoss ? std::pair(node.best, node.mean)
                                                           : std::pair(node.mean, 0.0);
    };
    const absl::Span<const Node> children(&arena_[arena_[0].children], arena_[0].made);
    const auto top = standing(std::ranges::max(children, {}, standing));
    std::vector<const Node*> tied;
    for (const Node& child : children) {
      if (standing(child) == top) tied.push_back(&child);
    }
    std::ranges::sort(tied, {}, &Node::number);
    const Node* best = tied[0];
    std::optional<Evaluator::Score> best_score;
    int64_t ties = 1;
    for (size_t i = 0; i < tied.size() && tied.size() > 1; ++i) {
      branching_.AppendChild(tied[i]->number, moves_);
      evaluator_.MoveTo(moves_);
      moves_.clear();
      Evaluator::Score score = evaluator_.score();
      const int order = best_score ? evaluator_.Compare(score, *best_score) : -1;
      if (order < 0) ties = 1;
      if (order < 0 || (order == 0 && search_.TakesTie(ties))) {
        best = tied[i];
        best_score = std::move(score);
      }
    }
    return static_cast<uint32_t>(best - arena_.data());
  }

  void Record(uint32_t node, int parent) {
    evaluator_.MoveTo(moves_);
    const int recorded = search_.Record(parent, arena_[node].visits);
    const size_t length = moves_.size();
    for (uint32_t i = 0; i < arena_[node].made && recorded >= 0; ++i) {
      branching_.AppendChild(arena_[arena_[node].children + i].number, moves_);
      branching_.Push(absl::MakeConstSpan(moves_).subspan(length));
      Record(arena_[node].children + i, recorded);
      branching_.Pop(absl::MakeConstSpan(moves_).subspan(length));
      moves_.resize(length);
    }
  }

  Search& search_;
  const MinimizeOptions& options_;
  Evaluator& evaluator_;
  Branching& branching_;
  bool is_dag_;
  std::optional<ScoringRule> rule_;

  std::vector<Node> arena_;  // The root is first.
  std::vector<Node> spare_;
  uint32_t chosen_ = 0;
  int64_t scale_ = 0;
  double unit_ = 1;

  std::vector<Stop> path_;
  std::vector<Move> moves_;

  Transpositions table_;
  Transpositions::Key root_key_ = {0, 0};
  std::vector<int> places_;  // The digits of each coordinate so far.
  int root_depth_ = 0;
  double root_fall_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> MakeTreeStepper(Search& search) {
  return std::make_unique<TreeStepper>(search);
}

}  // namespace polydisc::internal
