// Fields and their elements from text. An error names its column.

#ifndef POLYDISC_FIELD_PARSE_H_
#define POLYDISC_FIELD_PARSE_H_

#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/field.h"

namespace polydisc {

// Reads "Q_2", "Q_4", "Q_2(2^(1/2))", "F_2((t))", "F_4((t^(1/2)))" or "Q((t))"; any extension, as
// in "Q_2[a]/(a^3 - 2)", with the short forms "Q_2(i)", "Q_3(zeta_9)" and "Q_2(sqrt(5))"; and other
// systems' spellings, such as "Qp(5)", "5-adic", "pAdicField(5)" and "GF(2)((t))". The base of the
// absolute value can be chosen for Laurent series only, and is Euler's number by default.
absl::StatusOr<Field> ParseField(absl::string_view text, std::optional<Base> base = std::nullopt);

// Reads arithmetic on integers, decimals, `t`, `alpha`, a generator and the field's roots of p or
// t: "-5/3", "0.25", "3^40", "1/(1+t)", "2^(1/2)".
absl::StatusOr<Element> ParseElement(const Field& field, absl::string_view text);

}  // namespace polydisc

#endif  // POLYDISC_FIELD_PARSE_H_
