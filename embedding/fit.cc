#include "embedding/fit.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/embed.h"
#include "embedding/internal/fitting/clock.h"
#include "embedding/internal/fitting/distortion.h"
#include "embedding/internal/fitting/fit_trees.h"
#include "embedding/internal/fitting/matrix_tree.h"
#include "embedding/internal/tree_layout.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::FittedTrees;

constexpr int kMaxDimension = 64;
constexpr int64_t kMaxDiscs = 100'000'000;

absl::Status CheckOptions(const MetricData& data, const FitOptions& options) {
  const int dimension = options.dimension.value_or(1);
  if (dimension < 1 || dimension > kMaxDimension)
    return BadInput("the dimension must be from 1 to the limit of ", kMaxDimension);
  if (int64_t{data.size()} * dimension > kMaxDiscs)
    return BadInput("the vertices times the dimension are past the limit of ", kMaxDiscs);
  if (options.scale.sign() <= 0) return BadInput("the scale must be positive");
  if (options.rounds.value_or(0) < 0 || !(options.seconds.value_or(0) >= 0) || options.threads < 0)
    return BadInput("the rounds, the time limit and the threads cannot be negative");
  return absl::OkStatus();
}

// The tree of a matrix that is a tree metric, which is exact where a fit would only be near.
std::optional<FittedTrees> ExactTree(const MetricData& data) {
  FittedTrees::Tree only;
  const absl::StatusOr<MetricTree> tree = internal::ExactTreeOf(data, &only.place_of);
  if (!tree.ok()) return std::nullopt;
  only.vertices.reserve(tree->size());
  for (int v = 0; v < tree->size(); ++v)
    only.vertices.push_back({tree->parent(v), tree->length(v)});
  FittedTrees result{{}, std::vector(data.size(), FittedTrees::Role::kHung)};
  result.trees.push_back(std::move(only));
  return result;
}

// Embeds each tree. Digits only tell siblings apart, so the trees can then share the smallest field
// that has enough of them, and enough radii, for each.
absl::StatusOr<std::vector<Embedding::Coordinate>> ToCoordinates(
    std::vector<FittedTrees::Tree> trees, const FitOptions& options, internal::Workers& workers) {
  std::vector<std::vector<DigitTree::Node>> nodes(trees.size());
  std::vector<absl::StatusOr<Field>> fields(trees.size());
  workers.ForEach(trees.size(), [&](size_t k) {
    fields[k] = [&]() -> absl::StatusOr<Field> {
      ASSIGN_OR_RETURN(MetricTree tree, MetricTree::Create(std::move(trees[k].vertices)));
      ASSIGN_OR_RETURN(const Embedding own,
                       Embed(std::move(tree), {options.field, options.scale, !options.field}));
      for (int& place : trees[k].place_of) place = own.node(place);
      nodes[k].reserve(own.discs().size());
      for (int i = 0; i < own.discs().size(); ++i) nodes[k].push_back(own.discs().node(i));
      return own.field();
    }();
  });
  uint64_t residues = 2;
  Rational ramification = 1;
  for (const absl::StatusOr<Field>& own : fields) {
    RETURN_IF_ERROR(internal::At("a fitted tree", own.status()));
    residues = std::max(residues, internal::ResidueCount(*own));
    ramification = Lcm(ramification, own->ramification());
  }
  ASSIGN_OR_RETURN(const Field field,
                   options.field ? *options.field
                                 : internal::SmallestField(std::nullopt, residues, ramification));
  std::vector<Embedding::Coordinate> coordinates;
  for (size_t k = 0; k < trees.size(); ++k) {
    ASSIGN_OR_RETURN(DigitTree discs, DigitTree::Create(field, std::move(nodes[k])));
    coordinates.push_back({std::move(discs), std::move(trees[k].place_of)});
  }
  return coordinates;
}

// Data with many cycles is hardly ever exact in few trees, so it gets one fit in many.
std::vector<int> DimensionsToTry(const MetricData& data) {
  constexpr int kFew = 100;
  constexpr int kUsualMost = 16;
  if (data.size() <= kFew) return {2, 4, 8, kUsualMost, 32, kMaxDimension};
  const int most = static_cast<int>(std::min<int64_t>(kUsualMost, kMaxDiscs / data.size()));
  if (data.is_matrix() || std::ssize(data.edges()) > data.size() + kFew || most < kUsualMost)
    return {most};
  return {2, 4, 8, kUsualMost};
}

absl::StatusOr<FittedEmbedding> FitOnce(const MetricData& data, const FitOptions& options,
                                        const internal::CoreOptions& core,
                                        internal::Workers& workers) {
  std::optional<FittedTrees> fitted;
  if (data.is_matrix()) fitted = ExactTree(data);
  if (!fitted) fitted = internal::FitTrees(data, core, options.seed, workers);
  ASSIGN_OR_RETURN(std::vector<Embedding::Coordinate> coordinates,
                   ToCoordinates(std::move(fitted->trees), options, workers));
  ASSIGN_OR_RETURN(const Embedding embedding,
                   Embedding::OfCoordinates(data.names(), std::move(coordinates), options.scale,
                                            data.labels(), std::move(fitted->piece_of)));

  const bool nameless = std::ranges::all_of(data.names(), &std::string::empty);
  std::vector<int> vertex_of(data.size());
  for (int v = 0; v < data.size(); ++v)
    vertex_of[v] = nameless || !data.names()[v].empty() ? v : -1;
  const auto was_fitted = [&](int u, int v) {
    const auto [less, more] = std::minmax(fitted->roles[u], fitted->roles[v]);
    return less != FittedTrees::Role::kHung && more == FittedTrees::Role::kLandmark;
  };
  const Distortion distortion =
      internal::Measure(embedding, data, vertex_of, was_fitted, options.seed, workers);
  return FittedEmbedding{embedding.WithoutTree(), distortion, fitted->pieces, fitted->cut_short};
}

}  // namespace

std::vector<std::string> FittedEmbedding::Notes() const {
  std::vector<std::string> notes;
  if (pieces > 1)
    notes.push_back("the graph is in " + std::to_string(pieces) +
                    " pieces, and two vertices of different pieces have no distance");
  if (cut_short) notes.emplace_back("the fit was cut short, and more time would improve it");
  return notes;
}

absl::StatusOr<FittedEmbedding> FitEmbedding(const MetricData& data, const FitOptions& options) {
  RETURN_IF_ERROR(CheckOptions(data, options));
  internal::Workers workers(options.threads);
  internal::CoreOptions core{.rounds = options.rounds, .time_used = internal::StartClock(options)};
  if (options.field) core.grid = options.field->step() / options.scale;
  if (options.progress) core.report = options.progress;
  std::optional<FittedEmbedding> best;
  for (const int dimension :
       options.dimension ? std::vector{*options.dimension} : DimensionsToTry(data)) {
    core.dimension = dimension;
    ASSIGN_OR_RETURN(FittedEmbedding fit, FitOnce(data, options, core, workers));
    const bool cut_short = fit.cut_short;
    if (!best || fit.distortion.mean < best->distortion.mean) best = std::move(fit);
    best->cut_short = cut_short;
    if (cut_short || best->distortion.max == 0) break;
  }
  return *std::move(best);
}

absl::StatusOr<Distortion> MeasureDistortion(const Embedding& embedding, const MetricData& data,
                                             uint64_t seed, int threads) {
  std::vector<int> vertex_of(data.size(), -1);
  for (int v = 0; v < data.size(); ++v) {
    if (data.names()[v].empty()) continue;
    ASSIGN_OR_RETURN(vertex_of[v], embedding.Vertex(data.names()[v]));
  }
  internal::Workers workers(threads);
  return internal::Measure(
      embedding, data, vertex_of, [](int, int) { return false; }, seed, workers);
}

}  // namespace polydisc
