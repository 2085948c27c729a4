// The sizes past which work on polynomials is refused at once. docs/reference.md lists them.

#ifndef POLYDISC_FUNCTIONS_INTERNAL_SIZE_LIMITS_H_
#define POLYDISC_FUNCTIONS_INTERNAL_SIZE_LIMITS_H_

#include "absl/status/status.h"
#include "functions/polynomial.h"

namespace polydisc::internal {

inline constexpr int kMaxVariables = 100'000;
inline constexpr int kMaxDegree = 10'000;
inline constexpr int kMaxPower = 10'000;
inline constexpr double kMaxTerms = 500'000;
inline constexpr double kMaxPolynomialBits = 4e9;

// An upper bound on the number of terms of f(x + a), for any a.
double RecenteredTerms(const Polynomial& f);

// Fails if recentring f at a centre with coordinates of that many bits is too large to do.
absl::Status CheckRecenter(const Polynomial& f, double center_bits);

// Fails if the product is too large to expand.
absl::Status CheckProduct(const Polynomial& a, const Polynomial& b);

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_SIZE_LIMITS_H_
