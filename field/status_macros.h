// Early returns for code that passes absl::Status up.

#ifndef POLYDISC_FIELD_STATUS_MACROS_H_
#define POLYDISC_FIELD_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"    // IWYU pragma: export
#include "absl/status/statusor.h"  // IWYU pragma: export

// Returns the status of `expression` from the enclosing function unless it is OK.
#ifndef RETURN_IF_ERROR
#define RETURN_IF_ERROR(expression)                                           \
  do {                                                                        \
    if (::absl::Status polydisc_status = (expression); !polydisc_status.ok()) \
      return polydisc_status;                                                 \
  } while (false)
#endif

// Assigns the value of an absl::StatusOr to `target`, which may be a declaration, or returns its
// error from the enclosing function.
#ifndef ASSIGN_OR_RETURN
#define ASSIGN_OR_RETURN(target, ...) \
  POLYDISC_ASSIGN_OR_RETURN(POLYDISC_CONCAT(polydisc_result_, __LINE__), target, __VA_ARGS__)
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): `result` and `target` are declarations.
#define POLYDISC_ASSIGN_OR_RETURN(result, target, ...) \
  auto result = (__VA_ARGS__);                         \
  if (!result.ok()) return result.status();            \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define POLYDISC_CONCAT(a, b) POLYDISC_CONCAT_EXPANDED(a, b)
#define POLYDISC_CONCAT_EXPANDED(a, b) a##b

#endif  // POLYDISC_FIELD_STATUS_MACROS_H_
