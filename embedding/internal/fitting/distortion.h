#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_DISTORTION_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_DISTORTION_H_

#include <functional>
#include <vector>

#include "embedding/fit.h"
#include "field/support/workers.h"

namespace polydisc::internal {

// Adds up the distortions of pairs.
class DistortionSum {
 public:
  void Add(double embedded, double truth);
  void Add(const DistortionSum& other);
  Distortion Result(bool sampled) const {
    return {pairs_ == 0 ? 0 : sum_ / static_cast<double>(pairs_), max_, pairs_, sampled};
  }

 private:
  double sum_ = 0;
  double max_ = 0;
  int64_t pairs_ = 0;
};

// `vertex_of` has the embedding's vertex for each of the data's, or -1 to leave it out. A sample
// leaves out the pairs for which `was_fitted` holds.
Distortion Measure(const Embedding& embedding, const MetricData& data,
                   const std::vector<int>& vertex_of,
                   const std::function<bool(int, int)>& was_fitted, uint64_t seed,
                   Workers& workers);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_DISTORTION_H_
