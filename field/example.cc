// Exact arithmetic in a ramified extension of Q_2.

#include <iostream>

#include "absl/status/status.h"
#include "field/parse.h"
#include "field/status_macros.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const Field field, ParseField("Q_2(2^(1/2))"));
  ASSIGN_OR_RETURN(const Element x, ParseElement(field, "2 + 2^(1/2)"));
  std::cout << "1/x = " << x.Inverse() << "\n";
  std::cout << "val x = " << field.Val(x) << ", |x| = " << field.Abs(x) << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
