// The way from one disc to another.

#include <iostream>

#include "absl/status/status.h"
#include "field/status_macros.h"
#include "geometry/geodesic.h"
#include "geometry/parse.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
  ASSIGN_OR_RETURN(const Disc a, ParseDisc(field, "B(1,5)"));
  ASSIGN_OR_RETURN(const Disc b, ParseDisc(field, "3 + O(2^3)"));
  ASSIGN_OR_RETURN(const Geodesic path, Geodesic::Between({a}, {b}, Metric::kHyperbolic));
  std::cout << "join " << Join(a, b) << ", distance " << Distance(a, b, Metric::kHyperbolic)
            << ", midpoint " << path.At(Rational(1, 2)) << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
