// Which names in an expression are its variables.

#ifndef POLYDISC_FUNCTIONS_INTERNAL_VARIABLE_NAMES_H_
#define POLYDISC_FUNCTIONS_INTERNAL_VARIABLE_NAMES_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/field.h"
#include "field/internal/syntax.h"

namespace polydisc::internal {

// The variables of an expression: those given, which must cover it, or else those that occur, in
// natural order.
absl::StatusOr<std::vector<std::string>> FindVariables(const Field& field, const Syntax& syntax,
                                                       std::vector<std::string> given);

// For variables that nobody listed. Fails for a product without its star, such as `xy`, for `p` and
// `pi`, and where `x` or `y` is the field's generator.
absl::Status CheckUnlisted(const Field& field, const Syntax& syntax,
                           const std::vector<std::string>& variables);

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_VARIABLE_NAMES_H_
