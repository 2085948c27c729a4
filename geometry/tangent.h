#ifndef POLYDISC_GEOMETRY_TANGENT_H_
#define POLYDISC_GEOMETRY_TANGENT_H_

#include <iosfwd>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "geometry/metric.h"
#include "geometry/polydisc.h"

namespace polydisc {

// A way to leave a disc: outwards, or inwards along a digit. It names a point of the projective
// line over the residue field, with infinity for outwards. Digit c leads to child c.
class Direction {
 public:
  static Direction Outward() { return Direction(std::nullopt); }

  // The digit is one of the field's. The only one at an irrational disc is 0.
  static Direction Inward(Element digit) { return Direction(std::move(digit)); }

  // The direction in which the geodesic starts. Requires different discs.
  static Direction Between(const Disc& from, const Disc& to);

  bool is_outward() const { return !digit_; }

  // Requires an inward direction.
  const Element& digit() const { return *digit_; }

  // A point has only the outward direction, an irrational disc has 0 too, and any other has all.
  bool ExistsAt(const Disc& disc) const;

  // An element of K that every disc just beyond `disc` in this direction contains.
  Element Center(const Disc& disc) const;

  // "inf", or the digit.
  std::string ToString() const { return digit_ ? digit_->ToString() : "inf"; }

  friend bool operator==(const Direction&, const Direction&) = default;

 private:
  explicit Direction(std::optional<Element> digit) : digit_(std::move(digit)) {}

  std::optional<Element> digit_;
};

// All directions at a disc, the outward one last. Fails if there are more than 2^20.
absl::StatusOr<std::vector<Direction>> DirectionsAt(const Disc& disc);

// A tangent direction at a polydisc: a direction and a speed in each coordinate. Speeds matter only
// up to a common factor, and are kept with their largest equal to 1. They are measured in one of
// the two metrics, and equal speeds in d_B are unequal in d_H.
class Tangent {
 public:
  // Fails unless each direction with a positive speed exists, no speed is negative and one is
  // positive. For d_H the ratios must be rational, and a point cannot move.
  static absl::StatusOr<Tangent> Create(const Polydisc& at, std::vector<Direction> directions,
                                        std::vector<Real> speeds, Metric metric);

  // The start of the geodesic from one polydisc to another.
  static absl::StatusOr<Tangent> Between(const Polydisc& from, const Polydisc& to, Metric metric);

  const Polydisc& at() const { return at_; }
  Metric metric() const { return metric_; }

  // Outward for a coordinate that does not move.
  const Direction& direction(int i) const { return directions_[i]; }
  const std::vector<Real>& speeds() const { return speeds_; }

  // The speed of coordinate i, negative if it moves inwards.
  Real velocity(int i) const { return directions_[i].is_outward() ? speeds_[i] : -speeds_[i]; }

  // Where the direction leads after the time t >= 0, going on along zero digits. Nothing if a
  // radius would fall below zero. For d_H, requires a rational t.
  std::optional<Polydisc> After(const Real& t) const;

  // The translation at() + this: the first rational polydisc on that path. Nothing if at() is not
  // rational, or if none comes before the fastest coordinate has passed 1,024 rational discs.
  std::optional<Polydisc> Translate() const;

  friend bool operator==(const Tangent&, const Tangent&) = default;

 private:
  Tangent() = default;

  Polydisc at_;
  std::vector<Direction> directions_;
  std::vector<Real> speeds_;
  Metric metric_ = Metric::kAbsolute;
};

std::ostream& operator<<(std::ostream& out, const Tangent& tangent);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_TANGENT_H_
