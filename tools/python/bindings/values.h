// Exact values to and from Python. None goes through a float, and no int through a decimal string,
// which Python refuses past 4,300 digits.

#ifndef POLYDISC_TOOLS_PYTHON_BINDINGS_VALUES_H_
#define POLYDISC_TOOLS_PYTHON_BINDINGS_VALUES_H_

#include <optional>
#include <string>
#include <vector>

#include "field/cells.h"
#include "geometry/polydisc.h"
#include "search/options.h"
#include "tools/python/bindings/calls.h"

namespace polydisc::python {

// From an integer or a fraction of any library. Any other value is read from the text that it
// prints as, which is how Sage's and PARI's p-adic numbers cross. Only ToLength takes a float.
Rational ToRational(py::handle value);
Rational ToLength(py::handle value);

// From the same, where the text may be that of any element or disc.
Element ToElement(const Field& field, py::handle value);
Disc ToDisc(const Field& field, py::handle value);
Polydisc ToPolydisc(const Field& field, const py::sequence& discs);

// From the keys that `search_options` in the package gives.
MinimizeOptions ToSearch(const Field& field, int dimension, const py::dict& options);

py::object AsFraction(const Rational& x);

// An int or a Fraction, or else its text.
py::object FromElement(const Element& x);
py::list FromElements(const std::vector<Element>& elements);

// A Fraction; a float if it is infinite or rounded; or else a polydisc.Irrational.
py::object FromReal(const std::optional<Real>& x);

// The text of each disc, or None.
py::object FromPolydisc(const std::optional<Polydisc>& polydisc);

// From "keep", "ignore" or None.
LetterCase ToLetterCase(py::handle given);

}  // namespace polydisc::python

#endif  // POLYDISC_TOOLS_PYTHON_BINDINGS_VALUES_H_
