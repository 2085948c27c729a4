#ifndef POLYDISC_EMBEDDING_WRITE_NEWICK_H_
#define POLYDISC_EMBEDDING_WRITE_NEWICK_H_

#include <string>

#include "embedding/metric_tree.h"

namespace polydisc {

// The tree in the Newick format, which most programs for phylogenies read, with a line end. A
// length is exact if it is a decimal of up to 60 places, and otherwise has 17 digits.
std::string ToNewick(const MetricTree& tree);

// A length or a distance as trees give it: a decimal if 60 places hold it exactly, and otherwise a
// fraction. Requires that it is not negative.
std::string LengthToString(const Rational& x);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_WRITE_NEWICK_H_
