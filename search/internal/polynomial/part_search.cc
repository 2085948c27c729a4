#include "search/internal/polynomial/part_search.h"

#include <utility>

#include "search/internal/polynomial/part_words.h"

namespace polydisc::internal {

void PartSearch::Examine(std::optional<Part> made, int steps, Findings& findings) const {
  if (!made || findings.budget().OutOfTime()) return findings.SetAside();
  findings.CountNode();
  Outlook outlook = Look(*made, steps);
  if (findings.Dismiss(outlook.bound)) return;
  const auto open =
      std::make_shared<const OpenPart>(OpenPart{*std::move(made), steps, std::move(outlook)});
  if (!Settle(open, findings)) Queue(open, std::nullopt, findings);
}

void PartSearch::Queue(const SharedPart& open, std::optional<DigitsFrom> rest,
                       Findings& findings) const {
  auto turn = [self = shared_from_this(), open, rest](Findings& later) {
    if (later.should_guess()) self->Guess(*open, later);
    if (rest) return self->TakeDigits(open, *rest, later);
    self->Divide(open, later);
  };
  const Digest region = findings.NameRegion([&](Digest& name) {
    open->part.Describe(name);
    if (rest) name.Add(rest->variable).Add(static_cast<int64_t>(rest->digit));
  });
  findings.Add(MakeTask(findings, region, open->part.Bytes(), std::move(turn)), open->outlook.bound,
               open->outlook.tie_break);
}

void PartSearch::TakeCover(const OpenPart& open, const Cover& cover, Findings& findings) const {
  for (std::optional<Part>& child : SplitByCover(open.part, cover, findings.budget()).children)
    Examine(std::move(child), open.steps + 1, findings);
}

void PartSearch::TakeDigits(const SharedPart& open, DigitsFrom from, Findings& findings) const {
  Split split = SplitByDigits(open->part, from, findings.budget());
  for (std::optional<Part>& child : split.children)
    Examine(std::move(child), open->steps + 1, findings);
  if (split.rest) Queue(Postpone(open), split.rest, findings);
}

bool PartSearch::TakeZerosInWords(const SharedPart& open, const std::vector<int>& terms,
                                  Findings& findings) const {
  const auto resume = [self = shared_from_this(), open](const Lattice& lattice, const Real& bound,
                                                        Findings& own) {
    self->TryOrigin(open->part, lattice, own);
    if (!own.Dismiss(bound))
      self->Examine(open->part.Restrict(lattice, own.budget()), open->steps + 1, own);
  };
  return FindZerosInWords(open->part, terms, open->outlook.bound, resume, findings);
}

}  // namespace polydisc::internal
