#include "search/internal/polynomial/part_words.h"

#include <memory>
#include <utility>

#include "search/internal/words/word_search.h"

namespace polydisc::internal {
namespace {

// With no `lift`, it looks for zeros only.
bool HandOver(const Part& part, const OpenSum& sum, ResumePart take, LiftPart find,
              Findings& findings) {
  const auto charge = std::make_shared<const MemoryCharge>(findings.Charge(part.Bytes()));
  const auto lattice = [field = part.sum().levels.field(),
                        n = part.sum().dimension](const std::vector<Congruence>& path) {
    return Lattice::Where(field, n, path);
  };
  const bool zeros_only = find == nullptr;
  const auto resume = [take = std::move(take), charge, lattice](const std::vector<Congruence>& path,
                                                                const Real& bound, Findings& own) {
    take(lattice(path), bound, own);
  };
  const auto lift = [find = std::move(find), lattice](const std::vector<Congruence>& path,
                                                      const Budget& budget) {
    return find(lattice(path), budget);
  };
  return SearchInWords(sum, {resume, lift, zeros_only}, findings);
}

}  // namespace

bool SearchPartInWords(const Part& part, ResumePart resume, LiftPart lift, Findings& findings) {
  const FactoredSum open = part.OpenTerms();
  OpenSum sum{part.bound(), {}, {}};
  for (const Polynomial& f : open.factors) sum.rows.push_back(&f);
  for (const FactoredSum::Term& term : open.terms)
    sum.terms.push_back({term.weight, {term.powers.begin(), term.powers.end()}});
  return HandOver(part, sum, std::move(resume), std::move(lift), findings);
}

bool FindZerosInWords(const Part& part, const std::vector<int>& terms, const Real& bound,
                      ResumePart resume, Findings& findings) {
  OpenSum sum{bound, {}, {}};
  for (const int t : terms) {
    OpenSum::Term& term = sum.terms.emplace_back(OpenSum::Term{1, {}});
    for (const auto& [factor, power] : part.sum().terms[t].powers) {
      if (part.open_factor(factor) == nullptr) continue;
      term.powers.emplace_back(static_cast<int>(sum.rows.size()), 1);
      sum.rows.push_back(&part.open_factor(factor)->polynomial);
    }
  }
  return HandOver(part, sum, std::move(resume), nullptr, findings);
}

}  // namespace polydisc::internal
