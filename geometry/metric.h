#ifndef POLYDISC_GEOMETRY_METRIC_H_
#define POLYDISC_GEOMETRY_METRIC_H_

#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/real.h"
#include "geometry/polydisc.h"

namespace polydisc {

// How length is measured along the tree of discs.
enum class Metric {
  kAbsolute,    // d_B: the change in absolute radius. It extends twice the metric of K.
  kHyperbolic,  // d_H: the change in valuative radius. Points of K are infinitely far away.
};

// The l^p norm that combines the coordinates, for 1 <= p <= infinity.
class Norm {
 public:
  static Norm L1() { return Norm(1); }
  static Norm L2() { return Norm(2); }
  static Norm LInfinity() { return Norm(std::nullopt); }
  static absl::StatusOr<Norm> L(const Rational& p);

  // Nothing for infinity.
  const std::optional<Rational>& p() const { return p_; }

  // Exact where the p-th root is.
  Real Of(absl::Span<const Real> lengths) const;

  // The norm before its p-th root is taken, which orders alike and is exact for an integer p.
  Real PowerOf(absl::Span<const Real> lengths) const;

 private:
  explicit Norm(std::optional<Rational> p) : p_(std::move(p)) {}

  std::optional<Rational> p_;
};

Real Distance(const Disc& a, const Disc& b, Metric metric);
Real Distance(const Polydisc& a, const Polydisc& b, Metric metric, const Norm& norm = Norm::L2());

// The distance in each coordinate.
std::vector<Real> Distances(const Polydisc& a, const Polydisc& b, Metric metric);

// The disc around the canonical centre whose radius lies `length` further out, or further in for a
// negative length. Requires that the absolute radius does not fall below 0, and for d_H a rational
// length.
Disc Grow(const Disc& disc, const Real& length, Metric metric);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_METRIC_H_
