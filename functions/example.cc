// A value and a directional derivative.

#include <iostream>

#include "absl/status/status.h"
#include "field/status_macros.h"
#include "functions/parse.h"
#include "geometry/parse.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
  ASSIGN_OR_RETURN(const Objective loss, ParseObjective(field, "|x^2 - 1| + 3*|x - 3|"));
  ASSIGN_OR_RETURN(const Polydisc here, ParsePolydisc(field, "B(1,1)"));
  ASSIGN_OR_RETURN(const Polydisc there, ParsePolydisc(field, "B(3,5)"));
  ASSIGN_OR_RETURN(const Tangent tangent, Tangent::Between(here, there, Metric::kAbsolute));
  ASSIGN_OR_RETURN(const Real value, loss.Evaluate(here));
  ASSIGN_OR_RETURN(const Real derivative, loss.Derivative(tangent));
  std::cout << "value " << value << ", derivative " << derivative << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
