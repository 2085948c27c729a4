// Branch and bound on lattices. A node is a lattice, the rows that may still fall on it, and the
// exact cost of the others. Its children are the cells of the residue search. The solver dives into
// the cheapest child at once, and otherwise takes the open task of the lowest bound.

#include "search/internal/affine/affine_solver.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <queue>
#include <set>
#include <utility>

#include "search/internal/affine/affine_start.h"
#include "search/internal/affine/residue_search.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

constexpr size_t kRowsPerChunk = 2048;
constexpr size_t kFirstCells = 8;

struct Node {
  Lattice lattice;
  Real fixed;             // The cost of the rows that are constant on the lattice, or pinned.
  std::vector<int> rows;  // The others.

  // After Reduce, for each of those rows: its level, and its hyperplane with the weight over
  // 2^scale.
  std::vector<int64_t> levels = {};
  Hyperplanes hyperplanes = {};
  int64_t scale = 0;
  double light = 0;

  std::set<std::vector<Digit>> queued = {};  // The choices of the cells that have their task.
};

// One cell of a node, or all of its cells that are not queued yet.
struct Task {
  Real bound;
  int64_t number;
  std::shared_ptr<Node> node;
  std::optional<ResidueCell> cell;

  // For a queue whose top is the lowest bound, and among those the newest.
  bool operator<(const Task& other) const {
    const std::weak_ordering order = bound <=> other.bound;
    return std::is_eq(order) ? number < other.number : std::is_gt(order);
  }
};

class AffineSolver {
 public:
  AffineSolver(const AffineProblem& problem, Resources& resources)
      : problem_(problem),
        levels_(problem.levels()),
        field_(levels_.field()),
        resources_(resources),
        budget_(resources.budget) {}

  Certificate Run(AffineStart start) {
    best_ = {std::move(start.point), std::move(start.loss), 0};
    if (!start.lattice) {
      budget_.Spend();
      budget_.Exhausted();  // Notes the limit, if one was reached.
      return std::move(best_);
    }
    std::optional<Task> next = Visit({*std::move(start.lattice), 0, problem_.AllRows()});
    while (true) {
      if (next && next->bound >= best_.loss) next.reset();
      if (!next && !open_.empty() && open_.top().bound < best_.loss) {
        next = open_.top();
        open_.pop();
      }
      if (!next) break;
      if (bytes_ > budget_.memory_bytes()) budget_.Stop("memory limit");
      if (resources_.report && budget_.TimeToReport())
        resources_.report({best_.point, best_.loss, LowerBound(next)});
      if (budget_.Exhausted()) break;
      floor_ = next->bound;
      next = next->cell ? Visit(Child(*next->node, *next->cell)) : Branch(next->node);
    }
    best_.lower_bound = LowerBound(next);
    // A pinned row may be smaller at the point than it was charged.
    best_.loss = *problem_.Loss(best_.point, problem_.AllRows());
    return std::move(best_);
  }

 private:
  Real LowerBound(const std::optional<Task>& next) const {
    return std::min({best_.loss, next ? next->bound : best_.loss,
                     open_.empty() ? best_.loss : open_.top().bound});
  }

  std::optional<Task> Visit(Node node) {
    budget_.Spend();
    if (node.fixed >= best_.loss) return std::nullopt;
    Reduce(node);
    if (node.fixed >= best_.loss) return std::nullopt;
    TryPoint(node);
    if (node.fixed >= best_.loss) return std::nullopt;
    const int64_t bytes =
        2000 + static_cast<int64_t>(node.rows.size() * 8 * (node.lattice.basis.size() + 4)) +
        static_cast<int64_t>(64 * node.lattice.basis.size()) * problem_.unknowns();
    bytes_ += bytes;
    return Branch(std::shared_ptr<Node>(new Node(std::move(node)), [this, bytes](const Node* done) {
      bytes_ -= bytes;
      delete done;
    }));
  }

  // The lattice with integer entries: each direction and then the origin, with a last coordinate of
  // 0 or of the common denominator. Returns the level of that denominator.
  int64_t Homogenize(const Lattice& lattice, std::vector<Element>& columns) const {
    for (const std::vector<Element>& direction : lattice.basis) {
      columns.insert(columns.end(), direction.begin(), direction.end());
      columns.emplace_back();
    }
    columns.insert(columns.end(), lattice.origin.begin(), lattice.origin.end());
    columns.push_back(field_.One());
    return levels_.Of(levels_.ClearDenominators(absl::MakeSpan(columns)));
  }

  // A multiple of a row in the lattice's own coordinates.
  void Localize(int row, absl::Span<const Element> columns, std::vector<Element>& local) const {
    const size_t height = problem_.unknowns() + 1;
    local.resize(columns.size() / height);
    for (size_t j = 0; j < local.size(); ++j)
      local[j] = Dot(problem_.row(row), columns.subspan(j * height, height));
  }

  // Moves the rows that are constant on the lattice into its fixed cost, and reduces the others.
  void Reduce(Node& node) const {
    std::vector<Element> columns;
    const int64_t denominator = Homogenize(node.lattice, columns);
    const size_t width = node.lattice.basis.size() + 1;
    const size_t count = node.rows.size();
    std::vector<Digit>& digits = node.hyperplanes.digits;
    digits.resize(count * width);
    node.levels.resize(count);
    resources_.workers.ForEach((count + kRowsPerChunk - 1) / kRowsPerChunk, [&](size_t chunk) {
      std::vector<Element> local;
      std::vector<int64_t> levels(width);
      for (size_t i = chunk * kRowsPerChunk; i < std::min(count, (chunk + 1) * kRowsPerChunk);
           ++i) {
        Localize(node.rows[i], columns, local);
        for (size_t j = 0; j < width; ++j) levels[j] = levels_.Of(local[j]);
        const int64_t least = node.levels[i] = std::ranges::min(levels);
        if (least == kInfiniteLevel) continue;
        for (size_t j = 0; j < width; ++j)
          digits[i * width + j] = levels[j] == least ? levels_.Leading(local[j], least) : 0;
        node.levels[i] += problem_.offset(node.rows[i]) - denominator;
      }
    });
    Tally constant;
    size_t kept = 0;
    std::vector<double>& weights = node.hyperplanes.weights;
    for (size_t i = 0; i < count; ++i) {
      if (node.levels[i] == kInfiniteLevel) continue;
      const int kind = problem_.kind(node.rows[i]);
      if (std::all_of(&digits[i * width], &digits[i * width + width - 1],
                      [](Digit d) { return d == 0; })) {
        constant.Add(kind, node.levels[i]);
        continue;
      }
      weights.push_back(problem_.kinds().Log2(kind, node.levels[i]));
      std::copy_n(&digits[i * width], width, &digits[kept * width]);
      node.levels[kept] = node.levels[i];
      node.rows[kept++] = node.rows[i];
    }
    node.fixed += constant.Total(problem_.kinds());
    node.rows.resize(kept);
    node.levels.resize(kept);
    digits.resize(kept * width);
    node.hyperplanes.k = static_cast<int>(width) - 1;
    node.scale = weights.empty() ? 0 : static_cast<int64_t>(std::ranges::max(weights));
    double light = -HUGE_VAL;
    for (size_t i = 0; i < kept; ++i) {
      weights[i] -= static_cast<double>(node.scale);
      light = std::max(light, weights[i] - problem_.kinds().Log2Drop(problem_.kind(node.rows[i])));
      weights[i] = std::exp2(weights[i]);
    }
    node.light = std::exp2(light) * (1 + kRoundingMargin);
  }

  // Tries the point of the lattice where rows vanish, heaviest first, for as long as they can. If
  // they all can, that closes the node.
  void TryPoint(const Node& node) {
    std::vector<Element> columns;
    Homogenize(node.lattice, columns);
    std::vector<std::pair<double, int>> order;
    order.reserve(node.rows.size());
    for (size_t i = 0; i < node.rows.size(); ++i)
      order.emplace_back(node.hyperplanes.weights[i], -node.rows[i]);
    std::ranges::make_heap(order);
    Echelon echelon(levels_, node.hyperplanes.k, Echelon::Over::kIntegers);
    std::vector<Element> local;
    for (; !order.empty() && !echelon.directions().empty() && !budget_.OutOfTime();
         order.pop_back()) {
      std::ranges::pop_heap(order);
      Localize(-order.back().second, columns, local);
      echelon.Add(local);
    }
    std::vector<Element> point = node.lattice.At(echelon.point());

    const std::optional<Real> loss = problem_.Loss(point, node.rows, best_.loss - node.fixed);
    if (!loss || node.fixed + *loss >= best_.loss) return;
    best_.loss = node.fixed + *loss;
    best_.point = std::move(point);
  }

  // A bound for the points of a node that pay at least this rounded penalty.
  Real Bound(const Node& node, double penalty) const {
    const auto units = static_cast<int64_t>(penalty * (1 - 2 * kRoundingMargin) * 0x1p24);
    return std::max(floor_, node.fixed + Real(Rational(units) * Rational(2).Pow(node.scale - 24)));
  }

  // Queues more cells of a node, and returns the task for the cheapest.
  std::optional<Task> Branch(const std::shared_ptr<Node>& node) {
    const double gap =
        std::exp2((best_.loss - node->fixed).Log2() - static_cast<double>(node->scale));
    const ResidueSearchOptions options{node->light, gap * (1 + kRoundingMargin) + 1e-300,
                                       kFirstCells + 8 * node->queued.size()};
    ResidueCover cover =
        SearchResidues(field_.residue_field(), node->hyperplanes, options, budget_);
    if (!cover.finished || cover.rest < options.cutoff)
      open_.push({Bound(*node, cover.rest), tasks_++, node, std::nullopt});
    std::optional<Task> cheapest;
    for (ResidueCell& cell : cover.cells) {
      if (!node->queued.insert(cell.choices).second) continue;
      Task task{Bound(*node, cell.penalty), tasks_++, node, std::move(cell)};
      if (cheapest) {
        open_.push(std::move(task));
      } else {
        cheapest = std::move(task);
      }
    }
    const auto task_bytes =
        static_cast<int64_t>(400 + node->rows.size() / 8 +
                             8 * node->lattice.basis.size() * (node->lattice.basis.size() + 4));
    if (bytes_ + task_bytes * static_cast<int64_t>(open_.size() + 8 * node->queued.size()) >
        budget_.memory_bytes())
      budget_.Stop("memory limit");
    return cheapest;
  }

  Node Child(const Node& parent, const ResidueCell& cell) const {
    Node child{parent.lattice, parent.fixed, {}};
    Tally pinned;
    for (size_t i = 0; i < parent.rows.size(); ++i) {
      if (cell.pinned[i]) {
        pinned.Add(problem_.kind(parent.rows[i]), parent.levels[i]);
      } else {
        child.rows.push_back(parent.rows[i]);
      }
    }
    child.fixed += pinned.Total(problem_.kinds());
    // Each equation replaces its leading unknown y by pi * y less the rest of the equation.
    std::vector<std::vector<Element>>& basis = child.lattice.basis;
    const size_t k = basis.size();
    const auto negated = [this](Digit d) {
      return field_.FromDigit(field_.residue_field().Negate(d));
    };
    const Element pi = levels_.Power(1);
    for (size_t first = 0; first < cell.equations.size(); first += k + 1) {
      const Digit* equation = &cell.equations[first];
      const size_t pivot = std::find(equation, equation + k, 1) - equation;
      for (size_t j = pivot + 1; j <= k; ++j)
        AddMultiple(j < k ? basis[j] : child.lattice.origin, negated(equation[j]), basis[pivot]);
      for (Element& x : basis[pivot]) x *= pi;
    }
    return child;
  }

  const AffineProblem& problem_;
  const Levels& levels_;
  const Field& field_;
  Resources& resources_;
  Budget& budget_;
  Certificate best_;

  Real floor_;  // The bound of the task in hand.
  int64_t bytes_ = 0;
  int64_t tasks_ = 0;
  std::priority_queue<Task> open_;
};

}  // namespace

AffineSolution SolveAffine(const AffineProblem& problem, const std::optional<Polydisc>& region,
                           Resources& resources) {
  AffineStart start = FindStart(problem, region, resources);
  const int rank = start.rank;
  return {AffineSolver(problem, resources).Run(std::move(start)), rank};
}

}  // namespace polydisc::internal
