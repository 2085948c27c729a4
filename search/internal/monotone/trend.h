// Shows from its form that an objective is *monotone*: that it does not fall when one |f| rises.
//
// Each operand of the expression gets a trend, and a range of values. |f| rises and lies in [0,
// inf), and val f falls. A sum of rising operands rises. So does their product, if neither is ever
// negative. A minus sign or 1/x turns the trend round, and exp, log, tanh and sigmoid keep it. So
// -val(f) and 1 - 1/(1 + |f|) rise, and |f|/|g| has no trend.
//
// An operand that passes is finite wherever no f is 0, and at a zero it has its limit. That may be
// minus infinity for a rising operand, and plus infinity for a falling one. It is never undefined.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_TREND_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_TREND_H_

#include <optional>

#include "functions/internal/stack_program.h"

namespace polydisc::internal {

enum class Trend { kFalling = -1, kConstant = 0, kRising = 1 };

// Requires that each atom has a variable. Nothing if it is not seen to have a trend.
std::optional<Trend> TrendOf(const Program& program);

// Whether it is seen to be monotone. Its atoms may be constants.
bool IsMonotone(const Program& program);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_TREND_H_
