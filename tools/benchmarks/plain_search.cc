#include "tools/benchmarks/plain_search.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>

namespace polydisc::tools {
namespace {

// Enough for the open terms together to fall below p^-20, and p^25 fits a word.
constexpr int kDigits = 25;

class Search {
 public:
  Search(const std::vector<Polynomial>& polynomials, int unknowns)
      : p_(polynomials[0].field().residue_field().prime()),
        tolerance_(std::pow(p_, -20)),
        x_(unknowns),
        coefficients_(kDigits) {
    for (const Polynomial& f : polynomials) {
      for (const Polynomial::Term& term : f.terms()) Number(term.monomial);
    }
    values_.assign(products_.size(), 1);
    uint64_t modulus = 1;
    for (std::vector<uint64_t>& table : coefficients_) {
      modulus *= p_;
      table.resize(polynomials.size() * values_.size());
      for (size_t k = 0; k < polynomials.size(); ++k) {
        for (const auto& [monomial, c] : polynomials[k].terms())
          table[k * values_.size() + Number(monomial)] = c.rational().Mod(modulus);
      }
    }
    std::vector<int> all(polynomials.size());
    std::iota(all.begin(), all.end(), 0);
    Descend(0, 1, 0, all);
  }

  double best() const { return best_; }

 private:
  // Each monomial is an earlier one times a variable.
  size_t Number(const Monomial& monomial) {
    if (monomial.degree() == 0) return 0;
    if (const auto known = numbers_.find(monomial); known != numbers_.end()) return known->second;
    const auto [variable, exponent] = monomial.powers()[0];
    const size_t rest = Number(monomial.With(variable, exponent - 1));
    products_.emplace_back(rest, variable);
    return numbers_[monomial] = products_.size() - 1;
  }

  // Counts the open terms that are not 0 modulo `modulus` at x_, up to `most`, and lists the
  // others. A power of 2 divides the word's own modulus, and a small modulus needs no second word.
  template <typename Wide>
  int Misses(int depth, uint64_t modulus, const std::vector<int>& open, int most,
             std::vector<int>* zeros) {
    for (size_t i = 1; i < values_.size(); ++i) {
      const Wide product = static_cast<Wide>(values_[products_[i].first]) * x_[products_[i].second];
      values_[i] =
          static_cast<uint64_t>(p_ == 2 || product < modulus ? product : product % modulus);
    }
    int misses = 0;
    for (const int k : open) {
      const uint64_t* c = &coefficients_[depth][k * values_.size()];
      Wide sum = 0;
      for (size_t i = 0; i < values_.size(); ++i) sum += static_cast<Wide>(c[i]) * values_[i];
      if ((p_ == 2 ? sum & (modulus - 1) : sum % modulus) != 0) {
        if (++misses >= most) break;
      } else if (zeros != nullptr) {
        zeros->push_back(k);
      }
    }
    return misses;
  }

  // x_ has `depth` digits, and `step` is p^depth.
  void Descend(int depth, uint64_t step, double cost, const std::vector<int>& open) {
    const double size = 1 / static_cast<double>(step);
    best_ = std::min(best_, cost + size * static_cast<double>(open.size()));
    if (cost + tolerance_ >= best_ || depth == kDigits) return;
    const uint64_t modulus = step * p_;
    const int most = static_cast<int>(std::ceil((best_ - tolerance_ - cost) / size));
    const auto misses = [&](std::vector<int>* zeros) {
      return p_ == 2 || modulus < 1 << 26 ? Misses<uint64_t>(depth, modulus, open, most, zeros)
                                          : Misses<__uint128_t>(depth, modulus, open, most, zeros);
    };
    const std::vector<uint64_t> start = x_;
    std::vector<std::pair<int, uint64_t>> children;
    for (uint64_t residue = 0, carry = 0; carry < x_.size(); ++residue) {
      if (const int count = misses(nullptr); count < most) children.emplace_back(count, residue);
      for (carry = 0; carry < x_.size() && (x_[carry] += step) >= modulus; ++carry)
        x_[carry] -= modulus;
    }
    std::ranges::sort(children);
    for (auto [count, residue] : children) {
      if (cost + count * size + tolerance_ >= best_) break;
      for (size_t i = 0; i < x_.size(); ++i, residue /= p_) x_[i] = start[i] + residue % p_ * step;
      std::vector<int> zeros;
      misses(&zeros);
      Descend(depth + 1, modulus, cost + count * size, zeros);
    }
  }

  uint64_t p_;
  double tolerance_;
  double best_ = HUGE_VAL;
  std::vector<uint64_t> x_;
  std::map<Monomial, size_t> numbers_;
  std::vector<std::pair<size_t, int>> products_ = {{0, 0}};
  std::vector<uint64_t> values_;                     // Of the monomials at x_.
  std::vector<std::vector<uint64_t>> coefficients_;  // For each depth.
};

}  // namespace

double PlainSearch(const std::vector<Polynomial>& polynomials, int unknowns) {
  return Search(polynomials, unknowns).best();
}

}  // namespace polydisc::tools
