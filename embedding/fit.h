// Learns an embedding of any graph or distance matrix, in several dimensions. docs/graphs.md has
// the method, and compares it with real vectors.
//
//   ASSIGN_OR_RETURN(const MetricFile file, ReadMetricData(bytes));
//   ASSIGN_OR_RETURN(const FittedEmbedding fit, FitEmbedding(file.data, {.dimension = 10}));
//   const Rational d = fit.embedding.Distance(a, b);

#ifndef POLYDISC_EMBEDDING_FIT_H_
#define POLYDISC_EMBEDDING_FIT_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/embedding.h"
#include "embedding/metric_data.h"

namespace polydisc {

// A pair's distortion is |embedded distance / true distance - 1|. A pair has none if its true
// distance is 0, if no path joins it, or if one of the two has no name while others do.
struct Distortion {
  double mean = 0;
  double max = 0;
  int64_t pairs = 0;

  // Up to 4,000 vertices every pair counts. Past that they are sampled, from those that the fit did
  // not see.
  bool sampled = false;
};

struct FitOptions {
  // From 1 to 64. Data that needs fewer coordinates may get fewer: a tree gets one, and is exact.
  // By default it doubles from 2 until the fit is exact: up to 16, or to 64 for 100 vertices or
  // fewer.
  std::optional<int> dimension = std::nullopt;

  // By default a field of Laurent series with enough digits. Any other must have enough too, and
  // the radii are then its valuations. Lengths are multiplied by the scale.
  std::optional<Field> field = std::nullopt;
  Rational scale = 1;

  // Each round refits the lengths and moves subtrees. By default 6 to 80; fewer for large data.
  std::optional<int> rounds = std::nullopt;

  // When the time is up or the flag is set, the best fit so far is finished and returned.
  std::optional<double> seconds = std::nullopt;
  const std::atomic<bool>* stop = nullptr;

  // The result depends on the seed, and not on the threads. 0 is one for each core.
  uint64_t seed = 1;
  int threads = 1;

  // Gets the share of the work that is done, from 0 to 1, on the caller's thread.
  std::function<void(double)> progress = nullptr;
};

struct FittedEmbedding {
  // A sentence for each of `pieces` and `cut_short` that a person should hear of.
  std::vector<std::string> Notes() const;

  Embedding embedding;
  Distortion distortion;

  // Connected components. The discs of different ones are at least as far apart as any two of one.
  int pieces = 1;

  bool cut_short = false;  // By the time limit or the flag.
};

// The embedding has the vertices of the data, in their order.
absl::StatusOr<FittedEmbedding> FitEmbedding(const MetricData& data,
                                             const FitOptions& options = {});

// Adds the vertices of `more` that `old` lacks, after the old ones and with those unmoved. A graph
// must join each to an old vertex by a path, and a matrix must have an old vertex; neither needs
// all of them. The field grows if it has to. Only `seconds`, `stop`, `seed` and `progress` count.
//
// The distortion is that of the pairs of a new and an old vertex. A path that reaches an old vertex
// goes on by the embedded distance.
absl::StatusOr<FittedEmbedding> Extend(const Embedding& old, const MetricData& more,
                                       const FitOptions& options = {});

// Vertices are matched by their names. Fails if the embedding lacks one.
absl::StatusOr<Distortion> MeasureDistortion(const Embedding& embedding, const MetricData& data,
                                             uint64_t seed = 1, int threads = 1);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_FIT_H_
