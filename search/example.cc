// A minimum with its proof.

#include <iostream>

#include "absl/status/status.h"
#include "field/status_macros.h"
#include "functions/parse.h"
#include "search/minimize.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
  ASSIGN_OR_RETURN(const Objective loss, ParseObjective(field, "|x^2 - 17| + |x*y - 1|"));
  ASSIGN_OR_RETURN(const Summary summary, Minimize(loss, {.precision = 30}));
  std::cout << summary.BriefReport(loss.variables());
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
