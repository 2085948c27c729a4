#include "embedding/internal/fitting/fit_trees.h"

#include <algorithm>
#include <utility>

#include "embedding/internal/parents_first.h"

namespace polydisc::internal {
namespace {

// Tree k of the whole. A piece with fewer trees repeats its last, which changes no distance.
FittedTrees::Tree Assemble(const Cores& cores, const std::vector<CoreFit>& fits, size_t k,
                           int size) {
  FittedTrees::Tree tree{{}, std::vector<int>(size)};
  std::vector<MetricTree::Vertex>& vertices = tree.vertices;
  if (fits.size() > 1) vertices.emplace_back();
  std::vector<int> roots;
  for (size_t c = 0; c < fits.size(); ++c) {
    const CoreFit::Tree& own = fits[c].trees[std::min(k, fits[c].trees.size() - 1)];
    const int first = static_cast<int>(vertices.size());
    for (size_t node = 0; node < own.parents.size(); ++node) {
      if (const int parent = own.parents[node]; parent >= 0) {
        // Floats may have put a fork that was added later a hair below the node under it.
        vertices.push_back(
            {first + parent, std::max<Rational>(own.depths[node] - own.depths[parent], 0)});
      } else {
        roots.push_back(static_cast<int>(vertices.size()));
        vertices.push_back({fits.size() > 1 ? 0 : -1});
      }
    }
    for (size_t i = 0; i < own.node_of.size(); ++i)
      tree.place_of[cores.cores[c].vertices[i]] = first + own.node_of[i];
  }
  for (const Hung& hung : cores.hung) {
    tree.place_of[hung.vertex] = static_cast<int>(vertices.size());
    vertices.push_back({tree.place_of[hung.from], hung.length});
  }
  const std::vector<int> numbers = PutParentsFirst(vertices);
  for (int& place : tree.place_of) place = numbers[place];
  if (fits.size() == 1) return tree;

  std::vector<Rational> depths(vertices.size());
  for (size_t v = 1; v < vertices.size(); ++v)
    depths[v] = depths[vertices[v].parent] + vertices[v].length;
  const Rational drop = std::max<Rational>(std::ranges::max(depths).Ceil(), 1);
  for (const int root : roots) vertices[numbers[root]].length = drop;
  return tree;
}

}  // namespace

FittedTrees FitTrees(const MetricData& data, const CoreOptions& options, uint64_t seed,
                     Workers& workers) {
  const Cores cores = FindCores(data);
  FittedTrees result{
      {}, std::vector(data.size(), FittedTrees::Role::kHung), static_cast<int>(cores.cores.size())};
  // Work goes to the pieces by their pairs, as the mean distortion does.
  const auto pairs_of = [](const Core& core) {
    return static_cast<double>(core.vertices.size()) *
           static_cast<double>(core.vertices.size() - 1);
  };
  double all_pairs = 0;
  for (const Core& core : cores.cores) all_pairs += pairs_of(core);

  Random random(seed);
  std::vector<CoreFit> fits;
  size_t dimension = 1;
  double done = 0;
  for (const Core& core : cores.cores) {
    CoreOptions own = options;
    own.share = all_pairs == 0 ? 0 : pairs_of(core) / all_pairs;
    own.report = [&](double share) { options.report(done + own.share * share); };
    const CoreFit& fit = fits.emplace_back(FitCore(data, core, own, random, workers));
    done += own.share;
    dimension = std::max(dimension, fit.trees.size());
    result.cut_short = result.cut_short || fit.cut_short;
    for (const int v : core.vertices) result.roles[v] = FittedTrees::Role::kInCore;
    for (const int i : fit.landmarks) result.roles[core.vertices[i]] = FittedTrees::Role::kLandmark;
  }
  if (result.pieces > 1) result.piece_of = cores.PieceOfEach(data.size());
  result.trees.resize(dimension);
  workers.ForEach(dimension,
                  [&](size_t k) { result.trees[k] = Assemble(cores, fits, k, data.size()); });
  return result;
}

}  // namespace polydisc::internal
