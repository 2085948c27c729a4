#ifndef POLYDISC_TOOLS_BENCHMARKS_DIRECT_EVALUATOR_H_
#define POLYDISC_TOOLS_BENCHMARKS_DIRECT_EVALUATOR_H_

#include <memory>
#include <vector>

#include "functions/polynomial.h"
#include "geometry/polydisc.h"

namespace polydisc::tools {

// The baseline: the sum of |f(B)|^power from scratch, in FLINT's `padic` type at precision 20. An
// affine f takes one dot product, with its slopes' valuations stored, and any other is recentred by
// Horner's rule in each variable. It allocates nothing once it is warm.
class DirectEvaluator {
 public:
  // The coefficients must be integers of Q_p.
  DirectEvaluator(const std::vector<Polynomial>& polynomials, int unknowns, int power);
  ~DirectEvaluator();

  // Converts a polydisc ahead of time, and returns its number.
  size_t Prepare(const Polydisc& polydisc);
  double Loss(size_t polydisc);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_BENCHMARKS_DIRECT_EVALUATOR_H_
