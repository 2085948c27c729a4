// How elements are written, and the fields Q_p[a]/(f) with their short forms.

#ifndef POLYDISC_FIELD_INTERNAL_GENERATOR_NAMES_H_
#define POLYDISC_FIELD_INTERNAL_GENERATOR_NAMES_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "field/internal/field_model.h"

namespace polydisc::internal {

// "1 - 3*alpha*2^(1/2)", for the symbol "2".
std::string TermsToString(const ElementTerms& terms, const std::string& symbol);

// Whether it is a letter and then letters, digits or underscores, and no word of the notation.
bool IsGeneratorName(absl::string_view name);

// The monic polynomial that "i", "zeta_9" or "sqrt(5)" is a root of, with the constant term first.
std::optional<std::vector<Rational>> ShortForm(absl::string_view generator);

// "Q_2(i)" for a short form, and otherwise as "Q_2[a]/(a^2 + 1)". Requires a generator.
std::string NameOf(const Presentation& presentation);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_GENERATOR_NAMES_H_
