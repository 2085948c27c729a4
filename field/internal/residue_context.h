#ifndef POLYDISC_FIELD_INTERNAL_RESIDUE_CONTEXT_H_
#define POLYDISC_FIELD_INTERNAL_RESIDUE_CONTEXT_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "field/internal/flint.h"
#include "field/residue_field.h"

// These need the headers above.
#include <flint/fq_nmod.h>
#include <flint/fq_nmod_mpoly.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/nmod_poly.h>

namespace polydisc::internal {

POLYDISC_FLINT_OWNER(ModularPoly, nmod_poly);
POLYDISC_FLINT_OWNER(FiniteRing, fq_nmod_mpoly_ctx);
POLYDISC_FLINT_OWNER_IN(FiniteElement, fq_nmod, fq_nmod_ctx);
POLYDISC_FLINT_OWNER_IN(FinitePolynomial, fq_nmod_mpoly, fq_nmod_mpoly_ctx);
POLYDISC_FLINT_OWNER_IN(FiniteFactors, fq_nmod_mpoly_factor, fq_nmod_mpoly_ctx);

// FLINT's view of a ResidueField.
struct ResidueContext {
  ResidueContext(uint64_t prime, int degree);
  ResidueContext(const ResidueContext&) = delete;
  ResidueContext& operator=(const ResidueContext&) = delete;
  ~ResidueContext() { fq_nmod_ctx_clear(flint); }

  static const ResidueContext& Of(const ResidueField& field) { return *field.context_; }

  void Set(fq_nmod_struct* x, Digit digit) const;
  Digit Get(const fq_nmod_struct* x) const;
  Digit Multiply(Digit a, Digit b) const;

  uint64_t p;
  uint64_t p_inverse;
  std::vector<uint64_t> modulus;
  std::vector<uint8_t> products;  // The whole table, for a small extension field.
  fq_nmod_ctx_t flint;
};

// The monic irreducible factors of a polynomial, each with its multiplicity. The constant term is
// first, and the last is not 0. They are sorted, since each version of FLINT has its own order.
std::vector<std::pair<std::vector<Digit>, int>> IrreducibleFactors(
    const ResidueField& field, const std::vector<Digit>& coefficients);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_RESIDUE_CONTEXT_H_
