// Finds the linear form whose values best tell the classes apart (class_regions.h).
//
// If a class is one disc of the form's values, then two of its rows differ by a vector on which the
// form is 0 to that many digits. So the differences are the rows of a regression with outliers, and
// search/internal/consensus/find_plane.h finds the form digit by digit. To rule out the form 0, a
// random combination of its coefficients is set to 1. That is right whenever the true combination
// has size 1, which is at least half of the time. Where forms are few they are also all tried,
// which finds classes that are scattered over many discs.
//
// Each form pays for the digits of its coefficients, as the logarithm of their number of choices.
// So the best of many does not beat the form 0 by luck.

#ifndef POLYDISC_LEARN_INTERNAL_FORM_SEARCH_H_
#define POLYDISC_LEARN_INTERNAL_FORM_SEARCH_H_

#include <vector>

#include "field/packed_rows.h"
#include "learn/internal/class_regions.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

struct FoundForm {
  std::vector<Element> form;
  int digits = 0;    // For FindClassRegions.
  double score = 0;  // Its evidence, less its price. It is 0 for the form 0.
};

// With up to that many digits. Requires a row.
FoundForm FindForm(const Levels& levels, const PackedRows& inputs, const LabelledRows& rows,
                   int digits, Resources& resources);

// The form at each row.
std::vector<Element> ValuesOfForm(const PackedRows& inputs, const std::vector<Element>& form);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_FORM_SEARCH_H_
