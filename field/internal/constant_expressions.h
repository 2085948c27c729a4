// Evaluates a Syntax tree without variables, such as "3^40" or "1/(1 + t)", to a number. A short
// text can describe a huge number, so sizes are checked on the way.

#ifndef POLYDISC_FIELD_INTERNAL_CONSTANT_EXPRESSIONS_H_
#define POLYDISC_FIELD_INTERNAL_CONSTANT_EXPRESSIONS_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/field.h"
#include "field/internal/syntax.h"

namespace polydisc::internal {

// The size past which a number in an expression is refused.
inline constexpr int64_t kMaxConstantBits = int64_t{1} << 24;

// Whether this is Mod(a, p), as PARI/GP prints an element of F_p.
bool IsResidueClass(const Syntax& syntax);

// Whether this is the field's generator: a name, or a call such as sqrt(5).
bool IsGenerator(const Field& field, const Syntax& syntax);

// Whether the field gives this name a meaning: `t`, `alpha`, or that of its generator.
bool NamesConstant(const Field& field, absl::string_view name);

absl::StatusOr<Rational> EvaluateRational(const Syntax& syntax);
absl::StatusOr<Element> EvaluateElement(const Field& field, const Syntax& syntax);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_CONSTANT_EXPRESSIONS_H_
