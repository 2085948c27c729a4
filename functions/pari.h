// Discs and polynomials as PARI/GP writes them. ParseDisc and ParseEquation read them back.

#ifndef POLYDISC_FUNCTIONS_PARI_H_
#define POLYDISC_FUNCTIONS_PARI_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "functions/disc_polynomial.h"
#include "geometry/disc.h"

namespace polydisc {

// "3 + O(5^4)" over Q_5, and "Mod(1, 5)*(3 + t) + O(t^4)" over F_5((t)). A radius that is no
// integer is rounded down, to a larger disc. Fails over other fields, which gp has no notation for.
absl::StatusOr<std::string> ToPari(const Disc& disc);

// Each coefficient is written as the least disc that holds all its values. Variables without a name
// are x1, x2, .... If GP could take a name for something else, such as I, all are renamed in that
// way, and a single one becomes x.
absl::StatusOr<std::string> ToPari(const DiscPolynomial& f,
                                   absl::Span<const std::string> names = {});

}  // namespace polydisc

#endif  // POLYDISC_FUNCTIONS_PARI_H_
