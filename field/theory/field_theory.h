#ifndef POLYDISC_FIELD_THEORY_FIELD_THEORY_H_
#define POLYDISC_FIELD_THEORY_FIELD_THEORY_H_

#include <vector>

#include "field/theory/statement.h"

namespace polydisc::internal {

// The laws of valued fields, their digits and their inclusions.
std::vector<Statement> FieldStatements();

// An extension of the trial's field by a larger residue field, a root of pi, or both.
Field AnyExtension(Trial& trial);

// An extension of degree 2, of a field with a finite residue field.
Field QuadraticExtension(const Field& k, bool ramified);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_THEORY_FIELD_THEORY_H_
