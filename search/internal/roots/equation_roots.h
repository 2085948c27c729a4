#ifndef POLYDISC_SEARCH_INTERNAL_ROOTS_EQUATION_ROOTS_H_
#define POLYDISC_SEARCH_INTERNAL_ROOTS_EQUATION_ROOTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "search/roots.h"

namespace polydisc::internal {

// The roots of what ParseEquation reads. An exact polynomial goes to FindRoots, since
// FindInexactRoots may give it more digits than were asked for.
inline absl::StatusOr<InexactRoots> EquationRoots(const DiscPolynomial& f, int precision) {
  if (f.parts().size() > 1) return FindInexactRoots(f, precision);
  ASSIGN_OR_RETURN(const std::vector<Root> roots, FindRoots(f.parts()[0].polynomial, precision));
  InexactRoots all;
  all.clusters.reserve(roots.size());
  for (const Root& root : roots) all.clusters.push_back({root.disc, root.multiplicity});
  return all;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_ROOTS_EQUATION_ROOTS_H_
