#include "embedding/theory/embedding_theory.h"

#include <algorithm>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "embedding/embed.h"
#include "embedding/fit.h"
#include "embedding/read_tree.h"
#include "field/inclusion.h"
#include "geometry/extension.h"
#include "geometry/metric.h"
#include "geometry/tangent.h"

namespace polydisc::internal {
namespace {

using Vertices = std::vector<MetricTree::Vertex>;

void AddVertices(Trial& trial, int count, bool any_lengths, Vertices& vertices) {
  for (; count > 0; --count) {
    const int n = static_cast<int>(vertices.size());
    const Rational length = trial.OneIn(8)
                                ? 0
                                : trial.Int(1, 3) * trial.field().step() /
                                      (any_lengths && trial.OneIn(4) ? trial.Int(2, 3) : 1);
    vertices.push_back({n == 0 ? -1 : trial.Int(0, trial.OneIn(2) ? std::min(n - 1, 1) : n - 1),
                        length, absl::StrCat("v", n)});
  }
}

MetricTree Noted(Trial& trial, absl::string_view name, const Vertices& vertices) {
  std::string text;
  for (const auto& [parent, length, label] : vertices)
    absl::StrAppend(&text, "(", label, " under ", parent, " by ", length.ToString(), ") ");
  trial.Note(name, text);
  return Must(MetricTree::Create(vertices));
}

Rational PathLength(const MetricTree& tree, int a, int b) {
  Rational length;
  while (a != b) {
    int& lower = a > b ? a : b;
    length += tree.length(lower);
    lower = tree.parent(lower);
  }
  return length;
}

void CheckIsometry(const Embedding& embedding) {
  const MetricTree& tree = embedding.tree();
  std::vector<Disc> discs;
  for (int a = 0; a < tree.size(); ++a) {
    discs.push_back(embedding.disc(a));
    for (int b = 0; b < a; ++b) {
      const Rational length = PathLength(tree, a, b);
      HOLDS(Distance(discs[a], discs[b], Metric::kHyperbolic) == length * embedding.scale() &&
            embedding.Distance(a, b) == length);
    }
  }
}

void EmbeddingIsIsometric(Trial& trial) {
  Vertices vertices;
  AddVertices(trial, trial.Int(1, 12), /*any_lengths=*/true, vertices);
  const MetricTree tree = Noted(trial, "tree", vertices);
  const Embedding embedding = Must(Embed(
      tree, {.scale = trial.OneIn(4) ? 3 : 1, .rooted = trial.Note("rooted", trial.OneIn(4))}));
  CheckIsometry(embedding);
  const int a = trial.Int(0, tree.size() - 1);
  const int b = trial.Int(0, tree.size() - 1);
  HOLDS(2 * PathLength(tree, 0, embedding.CommonAncestor(a, b)) ==
        PathLength(tree, 0, a) + PathLength(tree, 0, b) - PathLength(tree, a, b));
  HOLDS(PathLength(tree, a, embedding.CommonAncestor(a, b)) +
            PathLength(tree, embedding.CommonAncestor(a, b), b) ==
        PathLength(tree, a, b));
  std::vector<Rational> all;
  for (int v = 0; v < tree.size(); ++v) {
    if (v != a && tree.is_leaf(v)) all.push_back(PathLength(tree, a, v));
  }
  std::ranges::sort(all);
  const std::vector<int> nearest = embedding.Nearest(a, 3);
  HOLDS(nearest.size() == std::min<size_t>(3, all.size()));
  for (size_t i = 0; i < nearest.size(); ++i) HOLDS(PathLength(tree, a, nearest[i]) == all[i]);
  trial.NonTrivialIf(tree.leaves() > 2);
}

// The criterion is decided here from distances alone: a branch point is where three paths meet.
void Criterion(Trial& trial) {
  const Field& k = trial.field();
  Vertices vertices;
  AddVertices(trial, trial.Int(4, 12), /*any_lengths=*/true, vertices);
  const MetricTree tree = Noted(trial, "tree", vertices);
  std::vector<int> branches;
  bool fits = true;
  for (int v = 0; v < tree.size(); ++v) {
    uint64_t degree = 0;
    for (int u = 1; u < tree.size(); ++u)
      degree +=
          PathLength(tree, v, u).is_zero() != PathLength(tree, v, tree.parent(u)).is_zero() ? 1 : 0;
    if (degree >= 3) branches.push_back(v);
    fits &= !k.has_finite_residue_field() || degree <= k.residue_field().size() + 1;
  }
  for (const int v : branches) fits &= k.InValueGroup(PathLength(tree, branches[0], v));
  trial.NonTrivialIf(branches.size() > 1);
  HOLDS(CheckEmbeddable(tree, k).ok() == fits &&
        CheckEmbeddable(tree.Simplified(), k).ok() == fits);
  const absl::StatusOr<Embedding> embedding = Embed(tree, {.field = k});
  HOLDS(embedding.ok() == fits);
  if (fits) CheckIsometry(*embedding);
}

// The other direction: whatever lies in H^1 over a field meets the criterion for that field.
void SubtreesMeetTheCriterion(Trial& trial) {
  const Field& k = trial.field();
  const Element anchor = trial.AnyElement();
  std::vector<Disc> discs;
  std::string matrix = "name";
  for (int i = trial.Int(3, 7); i > 0; --i) {
    const Element center = trial.Near(anchor);
    discs.push_back(trial.Note(
        "disc",
        Disc::FromValuative(k, center, trial.GridValuation() + Rational(trial.Int(0, 9), 3))));
    absl::StrAppend(&matrix, ",d", discs.size());
  }
  for (size_t i = 0; i < discs.size(); ++i) {
    absl::StrAppend(&matrix, "\nd", i + 1);
    for (const Disc& other : discs)
      absl::StrAppend(&matrix, ",", Distance(discs[i], other, Metric::kHyperbolic).ToString());
  }
  const MetricTree tree = Must(ReadTree(matrix)).tree;
  HOLDS(CheckEmbeddable(tree, k).ok());
  HOLDS(PathLength(tree, *tree.Find("d2"), *tree.Find("d3")) ==
        Distance(discs[1], discs[2], Metric::kHyperbolic));
}

// The tree grows at its vertices, in the middle of an edge, and above its root.
void ExtensionKeepsOldDiscs(Trial& trial) {
  Vertices vertices;
  AddVertices(trial, trial.Int(1, 7), /*any_lengths=*/true, vertices);
  const MetricTree tree = Noted(trial, "tree", vertices);
  const bool own_field = trial.field().has_finite_residue_field() &&
                         trial.field().residue_field().degree() == 1 &&
                         !trial.field().generator() && CheckEmbeddable(tree, trial.field()).ok();
  const Embedding old =
      Must(Embed(tree, {.field = own_field ? std::optional(trial.field()) : std::nullopt}));
  const int split = trial.Int(0, tree.size() - 1);
  const Rational part = split == 0 ? 1 : vertices[split].length / trial.Int(1, 3);
  for (MetricTree::Vertex& vertex : vertices) vertex.parent += vertex.parent >= split ? 1 : 0;
  vertices.insert(vertices.begin() + split,
                  {vertices[split].parent,
                   vertices[split].length - (split == 0 ? vertices[0].length : part), "middle"});
  vertices[split + 1].parent = split;
  vertices[split + 1].length = part;
  AddVertices(trial, trial.Int(0, 5), /*any_lengths=*/true, vertices);
  const Embedding grown = Must(Extend(old, Noted(trial, "grown", vertices)));
  CheckIsometry(grown);
  const Inclusion inclusion = Must(Inclusion::Create(old.field(), grown.field()));
  trial.NonTrivialIf(old.field() != grown.field());
  for (int v = 0; v < tree.size(); ++v)
    HOLDS(Must(Extend(inclusion, old.disc(v))) == grown.disc(*grown.tree().Find(tree.name(v))));
  if (tree.size() < 2) return;
  vertices[*grown.tree().Find(tree.name(trial.Int(1, tree.size() - 1)))].length += 1;
  HOLDS(!Extend(old, Noted(trial, "stretched", vertices)).ok());
}

void UltrametricTreesArePoints(Trial& trial) {
  Vertices vertices;
  AddVertices(trial, trial.Int(2, 9), /*any_lengths=*/true, vertices);
  const MetricTree draft = Must(MetricTree::Create(vertices));
  for (int v = 1; v < draft.size(); ++v) {
    if (draft.is_leaf(v)) vertices[v].length += 30 - PathLength(draft, 0, v);
  }
  const MetricTree tree = Noted(trial, "tree", vertices);
  const LeafPoints points = Must(EmbedAsPoints(tree));
  trial.NonTrivialIf(points.leaves.size() > 2);
  for (size_t i = 0; i < points.leaves.size(); ++i) {
    for (size_t j = 0; j < i; ++j)
      HOLDS(points.field.Val(points.points[i] - points.points[j]) ==
            30 - PathLength(tree, points.leaves[i], points.leaves[j]) / 2);
  }
}

// Each of the paper's three trees embeds over exactly the fields that have what it needs.
void ThreeTrees(Trial& trial) {
  const Field& k = trial.field();
  const int which = trial.Note("tree", trial.Int(1, 3));
  const std::string third = which == 1 ? "v3:1" : "(v5:0.5,v6:0.5)v3:1";
  const MetricTree tree = Must(ReadTree(absl::StrCat("((", third, ",v4:1",
                                                     which == 3 ? ",v7:1,v8:1" : "", ")v2:1)v1;")))
                              .tree;
  const absl::StatusOr<Embedding> embedding = Embed(tree, {.field = k});
  HOLDS(embedding.ok() ==
        (which < 3 || !k.has_finite_residue_field() || k.residue_field().size() >= 4));
  if (!embedding.ok()) return;
  CheckIsometry(*embedding);
  if (which > 1) HOLDS(embedding->disc(*tree.Find("v5")).is_rational() == k.InValueGroup({1, 2}));
}

// The distances that a fitted embedding reports are the largest d_H between the discs themselves.
// That stays so when vertices are added, and the old polydiscs stay where they were.
void FittedDistancesAreThoseOfPolydiscs(Trial& trial) {
  std::vector<std::string> names = {"v0"};
  std::vector<MetricData::Edge> edges;
  const auto grow = [&](int count) {
    for (; count > 0; --count) {
      const int v = static_cast<int>(names.size());
      names.push_back(absl::StrCat("v", v));
      for (int k = trial.Int(1, 3); k > 0; --k) {
        const auto& edge = edges.emplace_back(
            MetricData::Edge{v, trial.Int(0, v - 1), Rational(trial.Int(0, 9), 3)});
        trial.Note("edge", absl::StrCat(edge.a, " to ", edge.b, " by ", edge.length.ToString()));
      }
    }
    return Must(MetricData::OfGraph(names, edges));
  };
  const FitOptions options{.dimension = trial.Note("dimension", trial.Int(1, 3)),
                           .scale = trial.OneIn(3) ? 3 : 1,
                           .rounds = 1};
  const FittedEmbedding fit = Must(FitEmbedding(grow(trial.Int(3, 9)), options));
  const Embedding grown = Must(Extend(fit.embedding, grow(trial.Int(1, 4)))).embedding;
  trial.NonTrivialIf(fit.distortion.max > 0);
  for (const Embedding* embedding : {&fit.embedding, &grown}) {
    for (int a = 0; a < embedding->size(); ++a) {
      const int b = trial.Int(0, a);
      HOLDS(Distance(embedding->polydisc(a), embedding->polydisc(b), Metric::kHyperbolic,
                     embedding->norm()) == embedding->Distance(a, b) * options.scale);
    }
  }
  const Inclusion inclusion = Must(Inclusion::Create(fit.embedding.field(), grown.field()));
  for (int v = 0; v < fit.embedding.size(); ++v) {
    for (int k = 0; k < grown.dimension(); ++k)
      HOLDS(Must(Extend(inclusion, fit.embedding.polydisc(v)[k])) == grown.polydisc(v)[k]);
  }
}

// A tree metric comes out exact in one dimension: from the tree, from its matrix, and from a graph
// with further edges that are no shorter than the paths they span.
void TreeMetricsAreRecovered(Trial& trial) {
  Vertices vertices;
  AddVertices(trial, trial.Int(2, 12), /*any_lengths=*/true, vertices);
  const MetricTree tree = Noted(trial, "tree", vertices);
  const MetricData plain = Must(MetricData::OfTree(tree));
  std::vector<MetricData::Edge> edges = plain.edges();
  std::vector<Rational> entries;
  for (int a = 0; a < tree.size(); ++a) {
    for (int b = 0; b < a; ++b) {
      entries.push_back(PathLength(tree, a, b));
      if (trial.OneIn(4)) edges.push_back({a, b, entries.back() + trial.Int(0, 1)});
    }
  }
  trial.NonTrivialIf(edges.size() > plain.edges().size() && tree.leaves() > 2);
  const int dimension = trial.Note("dimension", trial.Int(1, 3));
  for (const MetricData& data : {plain, Must(MetricData::OfMatrix(plain.names(), entries)),
                                 Must(MetricData::OfGraph(plain.names(), edges))}) {
    const FittedEmbedding fit = Must(FitEmbedding(data, {.dimension = dimension}));
    HOLDS(fit.embedding.dimension() == 1 && fit.distortion.max == 0);
    for (int a = 0; a < tree.size(); ++a) {
      for (int b = 0; b < a; ++b) HOLDS(fit.embedding.Distance(a, b) == PathLength(tree, a, b));
    }
  }
}

}  // namespace

std::vector<Statement> EmbeddingStatements() {
  return {
      {"tree-isometry", "prop:metricTreeEmbedding", EmbeddingIsIsometric},
      {"tree-criterion", "prop:metricTreeEmbedding", Criterion},
      {"tree-criterion-converse", "prop:metricTreeEmbedding", SubtreesMeetTheCriterion},
      {"tree-extension", "prop:metricTreeEmbedding", ExtensionKeepsOldDiscs},
      {"tree-points", "ultrametric trees", UltrametricTreesArePoints},
      {"three-trees", "ex:metricTreeEmbedding", ThreeTrees},
      {"fitted-distances", "fitted embeddings", FittedDistancesAreThoseOfPolydiscs},
      {"fit-recovers-trees", "fitted embeddings", TreeMetricsAreRecovered},
  };
}

}  // namespace polydisc::internal
