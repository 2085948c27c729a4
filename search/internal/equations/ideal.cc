#include "search/internal/equations/ideal.h"

#include <algorithm>
#include <climits>
#include <deque>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"

namespace polydisc::internal {
namespace {

// Looking up a monomial takes about as long as this many products of small numbers.
constexpr int64_t kWorkOfLookup = 16;

// A matrix of more entries than this, which is about 1 GB, is not built.
constexpr int64_t kMostEntries = 8'000'000;

const Monomial& Lead(const Terms& f) { return f.back().monomial; }

Monomial LeastMultiple(Monomial a, const Monomial& b) {
  for (const auto& [variable, exponent] : b.powers())
    a = a.With(variable, std::max(exponent, a.exponent(variable)));
  return a;
}

Terms Times(Terms f, const Monomial& monomial) {
  for (Polynomial::Term& term : f) term.monomial = std::move(term.monomial) * monomial;
  return f;
}

// Two members, whose multiples with the same leading monomial have a difference that may be new.
struct Pair {
  size_t first;
  size_t second;
  Monomial multiple;
};

// Adds the pairs of the last member with the others in `active`, and leaves out those that Gebauer
// and Moeller's rules show to give nothing new. A pair is not needed if its leading monomials share
// no variable, or if a third divides their multiple and makes a lower pair with each of the two.
void UpdatePairs(const std::vector<Terms>& members, const std::vector<size_t>& active,
                 std::vector<Pair>& pairs) {
  const Monomial& lead = Lead(members.back());
  std::erase_if(pairs, [&](const Pair& pair) {
    return Quotient(pair.multiple, lead) &&
           LeastMultiple(Lead(members[pair.first]), lead) != pair.multiple &&
           LeastMultiple(Lead(members[pair.second]), lead) != pair.multiple;
  });
  std::vector<Pair> fresh;
  fresh.reserve(active.size());
  for (const size_t k : active)
    fresh.push_back({k, members.size() - 1, LeastMultiple(Lead(members[k]), lead)});
  const auto shares = [&](const Pair& pair) {
    return pair.multiple.degree() < lead.degree() + DegreeOf(members[pair.first]);
  };
  std::ranges::stable_sort(
      fresh, {}, [&](const Pair& pair) { return std::pair(pair.multiple.degree(), shares(pair)); });
  std::vector<Monomial> lower;
  for (const Pair& pair : fresh) {
    if (std::ranges::any_of(lower, [&](const Monomial& other) {
          return Quotient(pair.multiple, other).has_value();
        }))
      continue;
    lower.push_back(pair.multiple);
    if (shares(pair)) pairs.push_back(pair);
  }
}

// Makes `best` a least set of variables that has one of each monomial, among those that extend
// `taken` and are shorter than `best`. The monomials with fewest variables come first.
void LeastCover(const std::vector<Monomial>& monomials, std::vector<int>& taken,
                std::vector<int>& best) {
  if (taken.size() >= best.size()) return;
  const auto missed = std::ranges::find_if(monomials, [&](const Monomial& monomial) {
    return std::ranges::none_of(taken, [&](int i) { return monomial.exponent(i) > 0; });
  });
  if (missed == monomials.end()) {
    best = taken;
    return;
  }
  for (const Monomial::Power& power : missed->powers()) {
    taken.push_back(power.variable);
    LeastCover(monomials, taken, best);
    taken.pop_back();
  }
}

}  // namespace

std::optional<std::vector<Terms>> Ideal::Reduce(const std::vector<Terms>& rows,
                                                bool echelon) const {
  // A column for each monomial that can occur. If a leading monomial of the basis divides it, the
  // matching multiple of that member is the column's pivot, and brings in more monomials.
  struct Pivot {
    const Terms* terms = nullptr;  // For the coefficients.
    std::vector<int> columns;
  };
  absl::flat_hash_map<Monomial, int> numbers;
  std::deque<Monomial> monomials;
  int64_t entries = 0;
  const auto columns_of = [&](const Terms& f, const Monomial& factor) {
    std::vector<int> columns;
    columns.reserve(f.size());
    for (const Polynomial::Term& term : f) {
      const auto [place, is_new] = numbers.try_emplace(term.monomial * factor, monomials.size());
      if (is_new) monomials.push_back(place->first);
      columns.push_back(place->second);
    }
    entries += std::ssize(f);
    effort_->Spend(kWorkOfLookup * std::ssize(f));
    if (entries > kMostEntries) effort_->GiveUp();
    return columns;
  };
  std::vector<std::vector<int>> row_columns;
  for (const Terms& row : rows) {
    if (effort_->is_spent()) return std::nullopt;
    row_columns.push_back(columns_of(row, {}));
  }
  std::vector<Pivot> pivots;
  for (size_t c = 0; c < monomials.size(); ++c) {
    if (effort_->is_spent() || !effort_->Spend(std::ssize(basis_))) return std::nullopt;
    pivots.emplace_back();
    for (const Terms& member : basis_) {
      if (const std::optional<Monomial> factor = Quotient(monomials[c], Lead(member))) {
        pivots[c] = {&member, columns_of(member, *factor)};
        break;
      }
    }
  }
  std::vector<int> order(monomials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](int a, int b) { return GradedOrder()(monomials[b], monomials[a]); });

  std::vector<Terms> remainders(rows.size());
  std::vector<Element> sums(monomials.size());
  for (size_t r = 0; r < rows.size(); ++r) {
    for (size_t t = 0; t < rows[r].size(); ++t) sums[row_columns[r][t]] = rows[r][t].coefficient;
    Terms& left = remainders[r];
    std::vector<int> columns;
    for (const int c : order) {
      if (sums[c].is_zero()) continue;
      const Pivot& pivot = pivots[c];
      if (pivot.terms == nullptr) {
        left.push_back({monomials[c], std::exchange(sums[c], {})});
        columns.push_back(c);
        continue;
      }
      const Element factor = arithmetic_->Negate(std::exchange(sums[c], {}));
      if (!effort_->Spend(std::ssize(pivot.columns) * Effort::Of(factor))) return std::nullopt;
      for (size_t t = 0; t + 1 < pivot.columns.size(); ++t)
        arithmetic_->AddProduct(sums[pivot.columns[t]], factor, (*pivot.terms)[t].coefficient);
    }
    std::ranges::reverse(left);
    if (!echelon || left.empty()) continue;
    left = arithmetic_->AddMultiple({}, arithmetic_->Inverse(left.back().coefficient), left);
    pivots[columns[0]] = {&left, {columns.rbegin(), columns.rend()}};
  }
  return remainders;
}

std::optional<Ideal> Ideal::Of(const Coefficients& arithmetic, std::vector<Terms> generators,
                               Effort& effort) {
  Ideal ideal(arithmetic, effort);
  std::erase_if(generators, [](const Terms& f) { return f.empty(); });
  std::vector<Terms> members;
  std::vector<size_t> active;  // The members whose leading monomial no later one divides.
  std::vector<Pair> pairs;
  while (!ideal.has_one() && (!generators.empty() || !pairs.empty())) {
    int degree = INT_MAX;
    for (const Terms& f : generators) degree = std::min(degree, DegreeOf(f));
    for (const Pair& pair : pairs) degree = std::min(degree, pair.multiple.degree());
    std::vector<Terms> rows;
    std::erase_if(generators, [&](const Terms& f) {
      if (DegreeOf(f) == degree) rows.push_back(f);
      return DegreeOf(f) == degree;
    });
    // Both multiples of a pair are reduced by one pivot first, which takes their difference.
    absl::flat_hash_set<std::pair<size_t, Monomial>> taken;
    int64_t entries = 0;
    for (const Pair& pair : pairs) {
      for (const size_t k : {pair.first, pair.second}) {
        if (pair.multiple.degree() != degree || !taken.emplace(k, pair.multiple).second) continue;
        entries += std::ssize(members[k]);
        if (entries > kMostEntries) effort.GiveUp();
        if (!effort.Spend(Effort::Of(members[k]))) return std::nullopt;
        rows.push_back(Times(members[k], *Quotient(pair.multiple, Lead(members[k]))));
      }
    }
    std::erase_if(pairs, [&](const Pair& pair) { return pair.multiple.degree() == degree; });
    std::optional<std::vector<Terms>> found = ideal.Reduce(rows, /*echelon=*/true);
    if (!found) return std::nullopt;
    std::erase_if(*found, [](const Terms& f) { return f.empty(); });
    // The highest first, so that one whose leading monomial divides another's retires it.
    std::ranges::sort(
        *found, [](const Terms& a, const Terms& b) { return GradedOrder()(Lead(b), Lead(a)); });
    for (Terms& f : *found) {
      members.push_back(std::move(f));
      if (!effort.Spend(kWorkOfLookup * std::ssize(active) + std::ssize(pairs)))
        return std::nullopt;
      UpdatePairs(members, active, pairs);
      std::erase_if(active, [&](size_t k) {
        return Quotient(Lead(members[k]), Lead(members.back())).has_value();
      });
      active.push_back(members.size() - 1);
    }
    if (found->empty()) continue;
    // Reducing the lower terms now keeps the next matrices small, and their fractions short.
    std::ranges::sort(active, GradedOrder(), [&](size_t k) { return Lead(members[k]); });
    ideal.basis_.clear();
    std::vector<Terms> tails;
    for (const size_t k : active) {
      ideal.basis_.push_back(members[k]);
      tails.emplace_back(members[k].begin(), members[k].end() - 1);
    }
    found = ideal.Reduce(tails, /*echelon=*/false);
    if (!found) return std::nullopt;
    for (size_t i = 0; i < active.size(); ++i) {
      (*found)[i].push_back(members[active[i]].back());
      members[active[i]] = (*found)[i];
    }
    ideal.basis_ = *std::move(found);
  }
  return ideal;
}

std::vector<int> Ideal::FreeVariables(const std::vector<int>& variables) const {
  std::vector<Monomial> leads(basis_.size());
  std::ranges::transform(basis_, leads.begin(), Lead);
  std::ranges::stable_sort(leads, {}, [](const Monomial& lead) { return lead.powers().size(); });
  std::vector<int> taken;
  std::vector<int> bound = variables;
  LeastCover(leads, taken, bound);
  std::vector<int> free = variables;
  std::erase_if(free, [&](int i) { return std::ranges::count(bound, i) > 0; });
  return free;
}

std::optional<Terms> Ideal::Remainder(Terms f) const {
  std::optional<std::vector<Terms>> rows = Reduce({std::move(f)}, /*echelon=*/false);
  if (!rows) return std::nullopt;
  return std::move((*rows)[0]);
}

std::optional<Terms> Ideal::Relation(const std::vector<Terms>& values, Dependencies& span) const {
  // Monomials in the values, lowest degree first. Each is made once: from the one without its last
  // variable.
  const Element one = arithmetic_->FromInteger(1);
  std::deque<std::pair<Monomial, Terms>> waiting = {{{}, {{{}, one}}}};
  for (;; waiting.pop_front()) {
    const Monomial& monomial = waiting.front().first;
    const std::optional<Terms> remainder = Remainder(std::move(waiting.front().second));
    if (!remainder || !effort_->Spend(4 * Effort::Of(*remainder) * span.rank()))
      return std::nullopt;
    if (std::optional<Terms> relation = span.Add(*remainder, {{monomial, one}})) return relation;
    for (int i = monomial.degree() == 0 ? 0 : monomial.powers().back().variable;
         i < std::ssize(values); ++i)
      waiting.emplace_back(monomial * Monomial::Of(i), arithmetic_->Product(*remainder, values[i]));
  }
}

}  // namespace polydisc::internal
