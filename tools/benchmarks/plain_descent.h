#ifndef POLYDISC_TOOLS_BENCHMARKS_PLAIN_DESCENT_H_
#define POLYDISC_TOOLS_BENCHMARKS_PLAIN_DESCENT_H_

#include <cstdint>
#include <vector>

namespace polydisc::tools {

// The baseline for sparse regression: exact coordinate descent, written for its one case. Inputs
// are 0 or 1, the loss is the sum of |residual| over Q_p, and every number is a machine word.
//
// `rows` has the columns that are 1 in each row. It starts from the best constant, and gives each
// coefficient its best value, in a random order, until a sweep gains nothing. Returns the loss.
double PlainDescent(const std::vector<std::vector<int>>& rows, const std::vector<int64_t>& targets,
                    int columns, int64_t p, uint64_t seed);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_BENCHMARKS_PLAIN_DESCENT_H_
