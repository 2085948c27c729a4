// Arithmetic on discs, as on numbers that are known to some digits. Multiplication does not
// distribute over addition.

#ifndef POLYDISC_GEOMETRY_ALGEBRA_H_
#define POLYDISC_GEOMETRY_ALGEBRA_H_

#include <optional>
#include <utility>

#include "geometry/polydisc.h"

namespace polydisc {

// The set of all sums.
Disc operator+(const Disc& a, const Disc& b);
Disc operator-(const Disc& a);
inline Disc operator-(const Disc& a, const Disc& b) { return a + -b; }

// The smallest disc that contains all products.
Disc operator*(const Disc& a, const Disc& b);

// Coordinate by coordinate.
Polydisc operator+(const Polydisc& a, const Polydisc& b);
Polydisc operator*(const Polydisc& a, const Polydisc& b);

// A polydisc or the empty set. These form an idempotent semiring, whose addition is the join and
// whose multiplication is the sum. Its zero is the empty set, and its one is the origin.
class SemiringDisc {
 public:
  explicit SemiringDisc(Polydisc polydisc) : polydisc_(std::move(polydisc)) {}
  static SemiringDisc Zero() { return {}; }
  static SemiringDisc One(const Field& field, int n) {
    return SemiringDisc(Polydisc::Point(field, std::vector<Element>(n)));
  }

  // Nothing for the empty set.
  const std::optional<Polydisc>& polydisc() const { return polydisc_; }

  friend SemiringDisc operator+(const SemiringDisc& a, const SemiringDisc& b);
  friend SemiringDisc operator*(const SemiringDisc& a, const SemiringDisc& b);
  friend bool operator==(const SemiringDisc&, const SemiringDisc&) = default;

 private:
  SemiringDisc() = default;

  std::optional<Polydisc> polydisc_;
};

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_ALGEBRA_H_
