// Discs under an extension of their field.

#ifndef POLYDISC_GEOMETRY_EXTENSION_H_
#define POLYDISC_GEOMETRY_EXTENSION_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "field/inclusion.h"
#include "geometry/disc.h"
#include "geometry/tangent.h"

namespace polydisc {

// The same disc over the larger field. Fails only for a point that Inclusion::Map fails for.
absl::StatusOr<Disc> Extend(const Inclusion& inclusion, const Disc& disc);

// The disc over the smaller field that extends to this one, if it has a centre there. Requires a
// positive radius.
std::optional<Disc> Restrict(const Inclusion& inclusion, const Disc& disc);

// The directions at the extension of a disc that do not come from the smaller field.
absl::StatusOr<std::vector<Direction>> NewDirections(const Inclusion& inclusion, const Disc& disc);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_EXTENSION_H_
