#include "learn/classify.h"

#include <algorithm>
#include <cmath>
#include <compare>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "learn/features.h"
#include "learn/internal/tree_fit.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::ClassTree;

struct Problem {
  ModelColumns columns;
  std::vector<Feature> features;
  std::vector<int> labels;
  std::vector<double> weights;
  ClassTree classes;
  DiscFitOptions options;
};

// A fit, and its loss on held-out rows.
using Candidate = std::pair<Classification, double>;

absl::Status CheckWeights(const std::vector<double>& weights, size_t size, const char* of) {
  if (weights.empty()) return absl::OkStatus();
  if (weights.size() != size)
    return BadInput("there are ", weights.size(), " weights for ", size, " ", of);
  if (!std::ranges::all_of(weights, [](double w) { return w == 0 || (w >= 1e-15 && w <= 1e15); }) ||
      std::ranges::max(weights) == 0)
    return BadInput("the weights of ", of, " must be 0 or from 10^-15 to 10^15, and not all 0");
  return absl::OkStatus();
}

// Makes classes of the labels' vertices and their ancestors, and returns the vertex of each. An
// ancestor that cannot be named, since it has no name and is no fork, is passed over.
absl::StatusOr<std::vector<int>> TakeClassTree(const MetricTree& tree, Problem& problem) {
  const std::vector<std::string> handles = tree.Handles();
  std::vector<bool> has_rows(tree.size());
  std::vector<bool> is_needed(tree.size());
  for (const int v : problem.labels) has_rows[v] = is_needed[v] = true;
  for (int v = tree.size(); v-- > 1;)
    is_needed[tree.parent(v)] = is_needed[tree.parent(v)] || is_needed[v];
  ClassTree& classes = problem.classes;
  std::vector<int> class_of(tree.size(), -1);  // At or above each vertex.
  std::vector<double> depths(tree.size());
  std::vector<int> vertices;
  problem.columns.classes.clear();
  for (int v = 0; v < tree.size(); ++v) {
    if (v > 0) class_of[v] = class_of[tree.parent(v)];
    if (v > 0) depths[v] = std::min(1e100, depths[tree.parent(v)] + tree.length(v).ToDouble());
    if (has_rows[v] && handles[v].empty())
      return BadInput("a class has no name: ", tree.Describe(v));
    if (!is_needed[v] || handles[v].empty()) continue;
    classes.parents.push_back(std::exchange(class_of[v], classes.classes++));
    classes.depths.push_back(depths[v]);
    problem.columns.classes.push_back(handles[v]);
    vertices.push_back(v);
  }
  const std::vector<int> leaves = classes.Leaves();
  for (int c = 0; c < classes.classes; ++c) {
    if (leaves[c] < 0 && has_rows[vertices[c]]) classes.parents.push_back(c);
  }
  for (int& label : problem.labels) label = class_of[label];
  return vertices;
}

// The rows that have some weight, sorted, so that the folds and so the fit do not depend on the
// order of the table. Discs have no order, and with them the table's own stays.
std::vector<int> RowsInOrder(absl::Span<const Feature> features, absl::Span<const int> labels,
                             absl::Span<const double> weights) {
  std::vector<int> rows = internal::FirstNumbers(static_cast<int>(labels.size()));
  std::erase_if(rows, [&](int i) { return !weights.empty() && weights[i] == 0; });
  if (std::ranges::count(features, ColumnKind::kDiscs, &Feature::kind) > 0) return rows;
  std::ranges::stable_sort(rows, [&](int a, int b) {
    std::weak_ordering order = labels[a] <=> labels[b];
    for (size_t j = 0; j < features.size() && std::is_eq(order); ++j) {
      const Feature& own = features[j];
      order = own.hierarchy          ? own.vertices[a] <=> own.vertices[b]
              : !own.numbers.empty() ? std::weak_order(own.numbers[a], own.numbers[b])
              : !own.tags.empty()    ? own.tags[a] <=> own.tags[b]
                                     : own.categories[a] <=> own.categories[b];
    }
    return std::is_lt(order);
  });
  return rows;
}

absl::StatusOr<Problem> ToProblem(ModelColumns columns, absl::Span<const Feature> features,
                                  absl::Span<const int> labels, const ClassifyOptions& options) {
  const size_t names = options.class_tree ? options.class_tree->size() : columns.classes.size();
  if (labels.empty() || features.empty())
    return BadInput("a fit needs a row and a column of inputs");
  if (columns.inputs.size() != features.size())
    return BadInput("each feature needs the name of its column");
  if (std::ranges::min(labels) < 0 || std::cmp_greater_equal(std::ranges::max(labels), names))
    return BadInput("a label is not among the ", names, " classes");
  if (options.class_tree && !options.class_tree->is_tree())
    return BadInput("the hierarchy of the target must be a tree");
  RETURN_IF_ERROR(CheckWeights(options.weights, labels.size(), "rows"));
  RETURN_IF_ERROR(CheckWeights(options.class_weights, names, "classes"));
  Problem problem{std::move(columns),
                  {},
                  {},
                  {},
                  {},
                  {options.regularization, options.folds, options.seed, options.threads}};
  RETURN_IF_ERROR(problem.options.Check());
  for (const Feature& feature : features) {
    if (feature.size() != labels.size())
      return BadInput("a column has ", feature.size(), " rows, and the targets have ",
                      labels.size());
  }
  const std::vector<int> rows = RowsInOrder(features, labels, options.weights);
  for (const int i : rows) {
    problem.labels.push_back(labels[i]);
    problem.weights.push_back(options.weights.empty() ? 1 : options.weights[i]);
  }
  const double mean = std::accumulate(problem.weights.begin(), problem.weights.end(), 0.0) /
                      static_cast<double>(rows.size());
  const bool are_equal = std::ranges::min(problem.weights) == std::ranges::max(problem.weights);
  for (double& weight : problem.weights) weight = are_equal ? 1 : weight / mean;
  for (const Feature& feature : features) problem.features.push_back(feature.Subset(rows));
  ClassTree& classes = problem.classes;
  classes.weights = options.class_weights;
  if (options.class_tree) {
    ASSIGN_OR_RETURN(const std::vector<int> vertices,
                     TakeClassTree(options.class_tree->tree(), problem));
    for (size_t c = 0; c < vertices.size() && !classes.weights.empty(); ++c)
      classes.weights[c] = options.class_weights[vertices[c]];
    if (!classes.weights.empty()) classes.weights.resize(vertices.size());
  } else {
    classes.classes = static_cast<int>(names);
    classes.parents.assign(names, -1);
    classes.depths.resize(names);
  }
  std::vector<double> totals(classes.classes);
  for (size_t i = 0; i < rows.size(); ++i) totals[problem.labels[i]] += problem.weights[i];
  if (options.balanced) classes.weights.resize(classes.classes, 1);
  for (int c = 0; c < classes.classes && options.balanced; ++c)
    classes.weights[c] = totals[c] > 0 ? classes.weights[c] / totals[c] : 0;
  if (!classes.weights.empty() &&
      std::ranges::all_of(problem.labels, [&](int c) { return classes.weights[c] == 0; }))
    return BadInput("each class that has rows has the weight 0");
  return problem;
}

absl::StatusOr<Candidate> FitTrees(const Problem& problem) {
  ASSIGN_OR_RETURN(const internal::TreeFit fit,
                   FitTreeClassifier(problem.features, problem.labels, problem.weights,
                                     problem.classes, problem.options));
  const auto scores = [&](double internal::ClassScores::* score) {
    return Classification::Scores{
        fit.training.*score, fit.validated ? std::optional((*fit.validated).*score) : std::nullopt,
        fit.baseline.*score};
  };
  ASSIGN_OR_RETURN(Model model, Model::OfTrees(problem.columns, fit.classifier));
  Classification result{std::move(model), fit.penalty, scores(&internal::ClassScores::accuracy)};
  if (!problem.classes.is_flat()) result.distance = scores(&internal::ClassScores::distance);
  return Candidate(std::move(result), fit.validated ? fit.validated->loss : 0);
}

absl::StatusOr<Candidate> FitDiscs(Problem problem) {
  RETURN_IF_ERROR(SplitCoordinates(problem.features, problem.columns.inputs));
  problem.options.class_weights = problem.classes.weights;
  problem.options.class_weights.resize(problem.classes.classes, 1);
  ASSIGN_OR_RETURN(DiscFit fit, FitClassifier(problem.features, problem.labels, problem.options));
  ASSIGN_OR_RETURN(Model model, Model::OfDiscs(problem.columns, std::move(fit.model)));
  return Candidate({std::move(model),
                    fit.regularization,
                    {fit.training_score, fit.validated_score, fit.baseline_score}},
                   fit.validated_loss);
}

// Scores that vary smoothly along the tree can beat a chain, which has one class at each vertex and
// more to estimate: where a vertex has rows of several classes, where other columns explain some of
// them, where rows are few, and on trees that were fitted to distances.
bool DiscsMayWin(const Problem& problem) {
  constexpr size_t kFewRows = 200;
  bool may_win = problem.features.size() > 1 || problem.labels.size() <= kFewRows;
  for (const Feature& feature : problem.features) {
    if (!feature.hierarchy) continue;
    // Only spanning trees are over a field with no end of digits.
    if (!feature.hierarchy->is_tree() && !feature.hierarchy->field().has_finite_residue_field())
      return false;
    absl::flat_hash_map<int, int> label_at;
    bool is_mixed = false;
    for (size_t i = 0; i < problem.labels.size(); ++i)
      is_mixed |= label_at.try_emplace(feature.vertices[i], problem.labels[i]).first->second !=
                  problem.labels[i];
    may_win = may_win || is_mixed || !feature.hierarchy->is_tree();
  }
  return may_win;
}

}  // namespace

absl::StatusOr<Classification> Classify(ModelColumns columns, absl::Span<const Feature> features,
                                        absl::Span<const int> labels,
                                        const ClassifyOptions& options) {
  using Kind = ClassifyOptions::Kind;
  ASSIGN_OR_RETURN(const Problem problem, ToProblem(std::move(columns), features, labels, options));
  const auto has = [&](ColumnKind kind) {
    return std::ranges::count(features, kind, &Feature::kind) > 0;
  };
  const bool only_trees = has(ColumnKind::kTags) || options.class_tree ||
                          std::ranges::count(problem.weights, 1) != std::ssize(problem.weights);
  const bool only_discs = options.kind == Kind::kDiscs || has(ColumnKind::kDiscs);
  if (only_discs && only_trees)
    return BadInput(
        "the model 'discs', which elements of a field need, takes no tags, no weights of rows and "
        "no "
        "hierarchy of the target");
  const bool is_free = options.kind == Kind::kAuto && !only_trees;
  const bool discs_first =
      options.kind != Kind::kTrees &&
      (only_discs || (is_free && (options.regularization || !has(ColumnKind::kVertices))));
  ASSIGN_OR_RETURN(Candidate best, discs_first ? FitDiscs(problem) : FitTrees(problem));
  if (!discs_first && is_free && DiscsMayWin(problem)) {
    // It may be past its own limits, and then it does not compete.
    if (absl::StatusOr<Candidate> other = FitDiscs(problem);
        other.ok() && other->second < best.second)
      best = *std::move(other);
  }
  return std::move(best.first);
}

}  // namespace polydisc
