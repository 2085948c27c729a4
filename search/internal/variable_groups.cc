#include "search/internal/variable_groups.h"

#include <algorithm>

#include "search/internal/joined_sets.h"

namespace polydisc::internal {

Polynomial OwnVariables::Renumber(const Polynomial& f) const {
  std::vector<Polynomial::Term> terms;
  terms.reserve(f.terms().size());
  for (const auto& [monomial, coefficient] : f.terms()) {
    Monomial own;
    for (const auto& [variable, exponent] : monomial.powers()) {
      const auto place = std::ranges::lower_bound(variables_, variable) - variables_.begin();
      own = own.With(static_cast<int>(place), exponent);
    }
    terms.push_back({std::move(own), coefficient});
  }
  return Polynomial(f.field(), std::move(terms));
}

std::optional<Polydisc> OwnVariables::Project(const std::optional<Polydisc>& region) const {
  if (!region) return std::nullopt;
  std::vector<Disc> discs;
  discs.reserve(variables_.size());
  for (const int i : variables_) discs.push_back((*region)[i]);
  return Polydisc(std::move(discs));
}

std::vector<Element> OwnVariables::Place(const std::vector<Element>& own,
                                         std::vector<Element> whole) const {
  for (size_t k = 0; k < variables_.size(); ++k) whole[variables_[k]] = own[k];
  return whole;
}

std::vector<VariableGroup> GroupByVariables(int dimension,
                                            const std::vector<std::vector<int>>& variables) {
  JoinedSets sets(dimension);
  for (const std::vector<int>& own : variables) {
    for (const int i : own) sets.Join(i, own[0]);
  }
  std::vector<std::vector<int>> members(dimension);
  std::vector<std::vector<int>> summands(dimension);
  for (int i = 0; i < dimension; ++i) members[sets.Find(i)].push_back(i);
  for (int k = 0; k < std::ssize(variables); ++k) {
    if (!variables[k].empty()) summands[sets.Find(variables[k][0])].push_back(k);
  }
  std::vector<VariableGroup> groups;
  for (int i = 0; i < dimension; ++i) {
    if (!summands[i].empty())
      groups.push_back({OwnVariables(std::move(members[i])), std::move(summands[i])});
  }
  std::ranges::stable_sort(groups, {}, [](const VariableGroup& g) { return g.variables.size(); });
  return groups;
}

}  // namespace polydisc::internal
