#include "search/internal/polynomial/patch_words.h"

#include <memory>
#include <utility>

#include "search/internal/words/word_search.h"

namespace polydisc::internal {

bool SearchPatchInWords(const Patch& patch, PatchSolver solver, Findings& findings) {
  const FactoredSum part = patch.OpenPart();
  OpenSum sum{patch.bound(), {}, {}};
  for (const Polynomial& f : part.factors) sum.rows.push_back(&f);
  for (const FactoredSum::Term& term : part.terms) {
    sum.terms.push_back({term.weight, {term.powers.begin(), term.powers.end()}});
    // Words choose their digits by how terms shrink, and |f|^0 does not. |f| is no larger, so its
    // bounds hold, and it has the same zeros.
    for (auto& [row, power] : sum.terms.back().powers) power = power.is_zero() ? 1 : power;
  }
  const auto charge = std::make_shared<const MemoryCharge>(findings.Charge(patch.Bytes()));
  const auto cell = [field = part.levels.field(),
                     n = part.dimension](const std::vector<Congruence>& path) {
    Lattice lattice = Lattice::Of(Polydisc::Gauss(field, n));
    lattice.Restrict(field, path);
    return lattice;
  };
  const auto resume = [take = std::move(solver.resume), charge, cell](
                          const std::vector<Congruence>& path, const Real& bound, Findings& own) {
    take(cell(path), bound, own);
  };
  const auto lift = [find = std::move(solver.lift), cell](const std::vector<Congruence>& path,
                                                          const Budget& budget) {
    return find(cell(path), budget);
  };
  return SearchInWords(sum, {resume, lift, solver.most_steps}, findings);
}

}  // namespace polydisc::internal
