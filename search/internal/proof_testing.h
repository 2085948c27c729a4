// What the tests of the proofs share: small problems that are hard to prune, and their minima by
// exhaustive search.

#ifndef POLYDISC_SEARCH_INTERNAL_PROOF_TESTING_H_
#define POLYDISC_SEARCH_INTERNAL_PROOF_TESTING_H_

#include <cstdint>
#include <string>
#include <vector>

#include "field/support/random.h"
#include "functions/objective.h"

namespace polydisc::internal {

// That many random cases, times POLYDISC_TEST_MULTIPLIER.
int Rounds(int usual);

// Every vector of `count` digits below q.
std::vector<std::vector<Digit>> AllDigits(uint64_t q, int count);

// A sum of that many random digits.
Element RandomInteger(const Field& field, Random& random, int digits);

// Has integral coefficients, and about one in `sparseness` of the monomials. It is not constant.
Polynomial RandomPolynomial(const Field& field, Random& random, int unknowns, int degree,
                            int sparseness = 1);

// Terms with integral coefficients. From case to case they are dense or sparse, of equal or mixed
// weights and powers, nearly zero at one point, products, or equal in their first digit. The last
// gives many ties, so that the best point does not come first by luck.
std::vector<AbsoluteTerm> HardTerms(const Field& field, Random& random, int unknowns, int terms,
                                    int degree);

// Terms in one to three of the unknowns each, with few digits and few weights, so that many points
// tie. From case to case they are affine or not, of one sign or both, and have heavy terms in one
// unknown or only differences. Every unknown is in some term.
std::vector<AbsoluteTerm> SparseTerms(const Field& field, Random& random, int unknowns, int terms);

// The least loss among the points whose coordinates are all in `values`.
Real LeastOnGrid(const std::vector<AbsoluteTerm>& terms, int unknowns,
                 const std::vector<Element>& values);

// An expression in these leaves, with any operations. Some are monotone, and most are not.
Objective AnyExpression(const std::vector<Objective>& leaves, Random& random, int depth);

Real LossAt(const std::vector<AbsoluteTerm>& terms, const std::vector<Element>& x);
std::string Show(const std::vector<AbsoluteTerm>& terms);

// The least loss among the points of O^n with a few digits. It tries every next digit of every
// point whose settled terms cost less than the best, until that would take more than `most_points`.
Real LeastByExhaustion(const std::vector<AbsoluteTerm>& terms, int unknowns, int most_points);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PROOF_TESTING_H_
