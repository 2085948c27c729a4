// Frechet means, which minimise the weighted sum of a power of the distances to the data: of points
// of K^n, of polydiscs under d_H, and of vertices of an embedding. Exact, in near-linear time.

#ifndef POLYDISC_LEARN_MEAN_H_
#define POLYDISC_LEARN_MEAN_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "geometry/polydisc.h"

namespace polydisc {

struct MeanOptions {
  Rational power = 2;

  // One for each point, none negative. By default all are 1.
  std::vector<Rational> weights = {};
};

struct Mean {
  std::vector<Element> point;

  // The sum over points and coordinates of weight * |x - mean|^power.
  Real loss;

  // For each coordinate, every value that is as good as the mean's own, which is the first. Any
  // choice among them is a mean.
  std::vector<std::vector<Element>> ties;
};

// The power is a positive rational up to 10,000. Each coordinate of a mean is one of the data's.
absl::StatusOr<Mean> FrechetMean(const Field& field, absl::Span<const std::vector<Element>> points,
                                 const MeanOptions& options = {});

struct DiscMean {
  Polydisc polydisc;

  // The sum over polydiscs and coordinates of weight * d_H^power.
  Rational loss;

  // A median can be one end of a segment of medians.
  bool unique = true;
};

// The mean for power 2, or the median for 1. Fails for any other power, for a coordinate that is a
// point, and for a radius with no rational valuation.
absl::StatusOr<DiscMean> FrechetMean(absl::Span<const Polydisc> polydiscs,
                                     const MeanOptions& options = {});

struct TreeMean {
  DiscMean mean;  // Its loss is in the units of the tree or the graph.

  // The mean is `height` away from `vertex`. In a tree it lies on the edge above that vertex. With
  // no tree, that is the nearest named vertex.
  int vertex = 0;
  Rational height;
};

// The same for some vertices of an embedding. As for any polydiscs, the loss is a sum over the
// coordinates, so each coordinate of the mean is the mean in its own tree.
absl::StatusOr<TreeMean> FrechetMean(const Embedding& embedding, absl::Span<const int> vertices,
                                     const MeanOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_MEAN_H_
