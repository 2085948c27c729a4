// How a part (part.h) is cut into smaller ones.
//
// The plain way is a child for each next digit of one variable, which makes q children for a
// residue field of size q. But a factor can only get smaller where its reduction is 0. So it is
// enough to have children that cover those zeros, and one copy of the part with the factor pinned.
// For |x^2 + 1| on Z_101, that is the digits 10 and 91, and one copy for the other 99.
//
// Every split keeps one promise. Each point that the part answers for lies in a child whose pinned
// factors all have, at that point, exactly the size that they are counted with. So that child
// answers for the point, and its bound is at most the point's loss.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SPLITTING_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SPLITTING_H_

#include <optional>
#include <vector>

#include "search/internal/polynomial/part.h"

namespace polydisc::internal {

// A plan for a split: a child on each hyperplane, and for each of `pins` a copy of the part with
// that factor pinned. At a point on none of the hyperplanes, the reduction of at least one of those
// factors must be non-zero.
struct Cover {
  std::vector<Congruence> hyperplanes;
  std::vector<int> pins;
};

// Covers the zeros of an open factor's reduction without going through the digits:
//   - if it is linear or has one variable, by its hyperplane or its roots;
//   - if its factors are linear or split over an extension, by what CoverZeros gives;
//   - over a large residue field, by the roots of its resultants with other open factors. A point
//     outside their common zeros may miss any one of them, so each gets a pinned copy.
// `may_mix` allows hyperplanes in several variables, which make the polynomials dense.
std::optional<Cover> FindCover(const Part& part, int factor, bool may_mix);

// The same by the first two ways alone, even where going through the digits would be as quick.
std::optional<Cover> CoverAlone(const Part& part, int factor, bool may_mix);

// Restricting to a hyperplane in several variables puts a sum in the place of one of them. That is
// allowed if a dense polynomial of the sum's degree has at most 1,000 terms.
bool MayMix(const FactoredSum& sum);

// Of a term's open factors, the one that is likeliest to have a cover.
int EasiestFactor(const Part& part, int term, bool may_mix);

// Where an enumeration of one variable's digits starts or goes on.
struct DigitsFrom {
  int variable;
  Digit digit = 0;
};

// For a factor with no cover: a variable whose digit brings its reduction closer to a linear one.
DigitsFrom FirstDigits(const Part& part, int factor);

struct Split {
  // One that there was no time to make is empty. The caller must set it aside.
  std::vector<std::optional<Part>> children;
  std::optional<DigitsFrom> rest;
};

Split SplitByCover(const Part& part, const Cover& cover, const Budget& budget);

// A child for each digit. Of many digits it takes a few, and leaves the rest for later.
Split SplitByDigits(const Part& part, DigitsFrom from, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_SPLITTING_H_
