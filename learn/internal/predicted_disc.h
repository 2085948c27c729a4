#ifndef POLYDISC_LEARN_INTERNAL_PREDICTED_DISC_H_
#define POLYDISC_LEARN_INTERNAL_PREDICTED_DISC_H_

#include "functions/polynomial.h"
#include "geometry/polydisc.h"

namespace polydisc::internal {

// A disc that holds every value of f on inputs that are known only to lie in `row`.
inline Disc PredictedDisc(const Polynomial& f, const Polydisc& row) {
  const Element value = f(row.center());
  return Disc::FromRadius(f.field(), value, (f - Polynomial::Constant(f.field(), value)).Abs(row));
}

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_PREDICTED_DISC_H_
