// A line through four of five points, and a prediction.

#include <iostream>

#include "absl/status/status.h"
#include "field/status_macros.h"
#include "learn/regression.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(3));
  Rows x;
  Rows y;
  for (int i = 0; i < 5; ++i) {
    x.push_back({field.FromRational(i)});
    y.push_back({field.FromRational(i == 2 ? 1000 : 2 * i + 1)});
  }
  ASSIGN_OR_RETURN(const Regression line, Regress(field, x, y));
  std::cout << "y = " << line.fits[0].polynomial << " is " << StatusName(line.status)
            << ", and gives " << line.Predict({field.FromRational(10)})[0] << " at 10\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
