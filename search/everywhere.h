// Whether equations over Q have a solution over the reals and over Q_p for every prime p. Those
// fields are called the places of Q.
//
// A rational solution is one at every place, so one place with none shows that there is no rational
// one. x^2 + y^2 = 3 has none over Q_2 or Q_3. The converse holds for one quadric, and fails in
// general. docs/solve.md has the method.

#ifndef POLYDISC_SEARCH_EVERYWHERE_H_
#define POLYDISC_SEARCH_EVERYWHERE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "functions/disc_polynomial.h"
#include "search/options.h"

namespace polydisc {

struct EverywhereOptions {
  // As in SolveOptions. The limits are for all places together, except that on nodes.
  bool projective = false;
  Limits limits = {};
  int threads = 1;
  uint64_t seed = 1;
};

// There is proven to be a solution at every place that is not named here.
struct Places {
  // Whether there is a real solution. Empty if that is undecided.
  std::optional<bool> real;

  // In increasing order: the primes that are proven to have no solution, and those undecided.
  std::vector<Rational> insoluble;
  std::vector<Rational> undecided;

  // Also undecided are the prime factors of these numbers, which could not be factored, and all
  // other primes above this one.
  std::vector<Rational> unfactored;
  std::optional<uint64_t> undecided_above;

  // Whether there is no solution even over the complex numbers, and so none at any place.
  bool contradictory = false;

  // Whether there is a solution at every place. Empty if that is undecided.
  std::optional<bool> soluble() const;

  // The same as text: "2", "17", "real", "primes dividing 1234567", "primes above 100", and
  // "every prime".
  std::vector<std::string> InsolubleAt() const;
  std::vector<std::string> UndecidedAt() const;

  // One line for a person.
  std::string BriefReport() const;
};

// Solves f = 0 for each f, in that many variables. The polynomials may be over any p-adic field.
// Fails unless their coefficients are exact and rational, and as Solve does.
absl::StatusOr<Places> SolveEverywhere(int dimension, const std::vector<DiscPolynomial>& equations,
                                       const EverywhereOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_EVERYWHERE_H_
