#include "search/internal/polynomial/patch_words.h"

#include <memory>
#include <utility>

#include "search/internal/words/word_search.h"

namespace polydisc::internal {
namespace {

// With no `lift`, it looks for zeros only.
bool HandOver(const Patch& patch, const OpenSum& sum, ResumeCell take, LiftCell find,
              Findings& findings) {
  const auto charge = std::make_shared<const MemoryCharge>(findings.Charge(patch.Bytes()));
  const auto cell = [field = patch.sum().levels.field(),
                     n = patch.sum().dimension](const std::vector<Congruence>& path) {
    Lattice lattice = Lattice::Of(Polydisc::Gauss(field, n));
    lattice.Restrict(field, path);
    return lattice;
  };
  const bool zeros_only = find == nullptr;
  const auto resume = [take = std::move(take), charge, cell](const std::vector<Congruence>& path,
                                                             const Real& bound, Findings& own) {
    take(cell(path), bound, own);
  };
  const auto lift = [find = std::move(find), cell](const std::vector<Congruence>& path,
                                                   const Budget& budget) {
    return find(cell(path), budget);
  };
  return SearchInWords(sum, {resume, lift, zeros_only}, findings);
}

}  // namespace

bool SearchPatchInWords(const Patch& patch, ResumeCell resume, LiftCell lift, Findings& findings) {
  const FactoredSum part = patch.OpenPart();
  OpenSum sum{patch.bound(), {}, {}};
  for (const Polynomial& f : part.factors) sum.rows.push_back(&f);
  for (const FactoredSum::Term& term : part.terms)
    sum.terms.push_back({term.weight, {term.powers.begin(), term.powers.end()}});
  return HandOver(patch, sum, std::move(resume), std::move(lift), findings);
}

bool FindZerosInWords(const Patch& patch, const std::vector<int>& terms, const Real& bound,
                      ResumeCell resume, Findings& findings) {
  OpenSum sum{bound, {}, {}};
  for (const int t : terms) {
    OpenSum::Term& term = sum.terms.emplace_back(OpenSum::Term{1, {}});
    for (const auto& [factor, power] : patch.sum().terms[t].powers) {
      if (patch.open_factor(factor) == nullptr) continue;
      term.powers.emplace_back(static_cast<int>(sum.rows.size()), 1);
      sum.rows.push_back(&patch.open_factor(factor)->polynomial);
    }
  }
  return HandOver(patch, sum, std::move(resume), nullptr, findings);
}

}  // namespace polydisc::internal
