#include "search/internal/words/dense_monomials.h"

#include <utility>

#include "absl/container/flat_hash_map.h"

namespace polydisc::internal {

DenseMonomials::DenseMonomials(int variables, int degree, const Set* only)
    : variables_(variables), monomials_(1), shifts_(variables) {
  absl::flat_hash_map<Monomial, uint32_t> numbers;
  size_t lower = 0;  // The monomials below the highest degree.
  for (; lower < monomials_.size() && monomials_[lower].degree() < degree; ++lower) {
    for (int variable = 0; variable < variables; ++variable) {
      Monomial product = monomials_[lower] * Monomial::Of(variable);
      if (only != nullptr && lower > 0 && !only->contains(product)) {
        times_.push_back(0);
        continue;
      }
      const auto [entry, added] = numbers.try_emplace(product, monomials_.size());
      if (added) monomials_.push_back(std::move(product));
      times_.push_back(entry->second);
    }
  }
  // Horner's rule shifts a_0 + a_1 y + ... + a_d y^d in d passes. Pass s does a_e += c * a_(e + 1)
  // for e = d - 1 down to s. All else in a monomial is carried along unchanged.
  for (int variable = 0; variable < variables; ++variable) {
    std::vector<std::vector<uint32_t>> by_exponent(degree);
    for (uint32_t i = 0; i < lower; ++i) {
      if (Times(i, variable) != 0) by_exponent[monomials_[i].exponent(variable)].push_back(i);
    }
    std::vector<uint32_t>& shift = shifts_[variable];
    for (int pass = 0; pass < degree; ++pass) {
      for (int e = degree - 1; e >= pass; --e)
        shift.insert(shift.end(), by_exponent[e].begin(), by_exponent[e].end());
    }
  }
}

double DenseMonomials::Count(int variables, int degree) {
  double count = 1;
  for (int i = 1; i <= degree; ++i) count = count * (variables + i) / i;
  return count;
}

bool DenseMonomials::AppendShift(int variable, int other, std::vector<Move>& moves) const {
  for (const uint32_t i : shifts_[variable]) {
    if (other >= 0 && Times(i, other) == 0) return false;
    moves.push_back({other < 0 ? i : Times(i, other), Times(i, variable)});
  }
  return true;
}

}  // namespace polydisc::internal
