#include "search/internal/consensus/next_digits.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/types/span.h"
#include "search/internal/consensus/chance.h"

namespace polydisc::internal {
namespace {

// A trial draws this many rows more than there are unknowns.
constexpr int kSpareRows = 90;

constexpr int kFewestTrials = 6;
constexpr int kLargestBatch = 32;

// Finds how far to move along a direction so that most rows are 0.
class LineSearch {
 public:
  // `values` are those of the rows before the move.
  LineSearch(const ResidueField& field, std::vector<Digit> values)
      : field_(field), inverses_(std::move(values)) {
    InvertAll(field, absl::MakeSpan(inverses_));
  }

  // The best step other than 0, and how many more rows are 0 after it. slope(i) is the change of
  // row i in one step. A row that is not 0 votes for the one step that would make it so.
  template <typename Slope>
  std::pair<Digit, int> Best(const Slope& slope) {
    int lost = 0;
    ratios_.clear();
    for (size_t i = 0; i < inverses_.size(); ++i) {
      const Digit change = slope(i);
      if (inverses_[i] == 0) {
        lost += change != 0 ? 1 : 0;
      } else if (change != 0) {
        ratios_.push_back(field_.Multiply(change, inverses_[i]));
      }
    }
    const auto [ratio, votes] = Commonest();
    return {field_.Negate(field_.Inverse(ratio)), votes - lost};
  }

 private:
  std::pair<Digit, int> Commonest() {
    std::pair<Digit, int> best = {1, 0};
    if (std::array<int, 128> votes = {}; field_.size() <= votes.size()) {
      for (const Digit ratio : ratios_) ++votes[ratio];
      for (Digit ratio = 1; ratio < field_.size(); ++ratio) {
        if (votes[ratio] > best.second) best = {ratio, votes[ratio]};
      }
      return best;
    }
    std::ranges::sort(ratios_);
    for (size_t i = 0, start = 0; i < ratios_.size(); ++i) {
      if (ratios_[i] != ratios_[start]) start = i;
      if (std::cmp_greater(i - start + 1, best.second)) best = {ratios_[i], i - start + 1};
    }
    return best;
  }

  const ResidueField& field_;
  std::vector<Digit> inverses_;
  std::vector<Digit> ratios_;
};

struct Trial {
  std::vector<int> rows;
  int agreeing = 0;  // Of those rows.

  // The pivot that is overruled, and the step along its direction, which may be 0.
  int direction = 0;
  Digit step = 0;
};

// Whether a direction would move one of the forced rows, which come first in each trial.
bool IsForced(const Tableau& tableau, int direction, int forced) {
  return tableau.pivots()[direction] >= 0 && tableau.pivots()[direction] < forced;
}

void RunTrial(const ResidueRows& table, int forced, const Budget& budget, Trial& trial) {
  const Tableau tableau(table, trial.rows, Tableau::Goal::kValues, budget);
  if (!tableau.is_finished()) return;
  const std::vector<int>& spare = tableau.spare();
  std::vector<Digit> values(spare.size());
  for (size_t i = 0; i < spare.size(); ++i)
    values[i] = tableau.vectors().Get(table.unknowns, spare[i]);
  const int plain =
      static_cast<int>(trial.rows.size() - spare.size() + std::ranges::count(values, Digit{0}));
  trial.agreeing = plain;
  LineSearch line(table.field, std::move(values));
  for (int j = 0; j < table.unknowns; ++j) {
    if (IsForced(tableau, j, forced)) continue;
    const auto [step, gain] =
        line.Best([&](size_t i) { return tableau.vectors().Get(j, spare[i]); });
    if (plain + gain - 1 <= trial.agreeing) continue;
    trial.agreeing = plain + gain - 1;
    trial.direction = j;
    trial.step = step;
  }
}

class DigitSearch {
 public:
  DigitSearch(const ResidueRows& table, absl::Span<const int> rows, int forced, Random& random)
      : table_(table),
        field_(table.field),
        n_(table.unknowns),
        forced_(rows.begin(), rows.begin() + forced),
        order_(rows.begin(), rows.end()),
        random_(random),
        jury_(random.Sample(order_, std::max(2048, 16 * n_))),
        best_(n_),
        agreeing_(forced > 0 ? 0 : CountAgreeing(best_)) {}

  NextDigits Run(double& allowance, Resources& resources) && {
    const double work = Tableau::Work(field_, n_ + 1, n_ + kSpareRows) + 8.0 * n_ * kSpareRows;
    for (int trials = 0, batch = 2; !resources.budget.Exhausted();
         trials += batch, batch = std::min(2 * batch, kLargestBatch)) {
      // The digits 0 get one trial at least, which shows the unknowns that few rows have.
      if (trials > 0 && IsOverwhelming()) break;
      if (trials >= kFewestTrials && (allowance <= 0 || trials >= TrialsNeeded())) break;
      std::vector<Trial> drawn(batch);
      for (Trial& trial : drawn) {
        trial.rows = random_.Sample(order_, n_ + kSpareRows);
        trial.rows.insert(trial.rows.begin(), forced_.begin(), forced_.end());
      }
      resources.workers.ForEach(batch, [&](size_t i) {
        RunTrial(table_, static_cast<int>(forced_.size()), resources.budget, drawn[i]);
      });
      resources.budget.Spend(batch);
      allowance -= (batch + 2) * work + static_cast<double>(jury_.size()) * n_;
      Judge(*std::ranges::max_element(drawn, {}, &Trial::agreeing), resources.budget);
    }
    if (BeatsChance(agreeing_)) SettleRareDirections(resources.budget);
    return {std::move(best_), BeatsChance(agreeing_), !rare_.empty()};
  }

 private:
  std::vector<Digit> Values(absl::Span<const int> rows, const std::vector<Digit>& u) const {
    std::vector<Digit> values = table_.slopes.Dots(rows, u);
    for (size_t i = 0; i < rows.size(); ++i)
      values[i] = field_.Add(values[i], table_.constants[rows[i]]);
    return values;
  }

  size_t CountAgreeing(const std::vector<Digit>& u) const {
    return std::ranges::count(Values(jury_, u), Digit{0});
  }

  void Move(std::vector<Digit>& u, Digit step, const std::vector<Digit>& direction) const {
    for (int j = 0; j < n_; ++j) u[j] = field_.Add(u[j], field_.Multiply(step, direction[j]));
  }

  // The best trial of a batch is counted on the jury: a larger sample, which is the same for all.
  void Judge(const Trial& trial, const Budget& budget) {
    const Tableau tableau(table_, trial.rows, Tableau::Goal::kPoint, budget);
    if (!tableau.is_finished()) return;
    std::vector<Digit> u = tableau.Coordinates(n_);
    Move(u, trial.step, tableau.Coordinates(trial.direction));
    if (const size_t agreeing = CountAgreeing(u); agreeing > agreeing_) {
      agreeing_ = agreeing;
      best_ = std::move(u);
    }
    rare_.clear();
    for (int j = 0; j < n_; ++j) {
      if (IsForced(tableau, j, static_cast<int>(forced_.size()))) continue;
      const size_t changed = std::ranges::count_if(
          tableau.spare(), [&](int lane) { return tableau.vectors().Get(j, lane) != 0; });
      if (4 * changed <= tableau.spare().size()) rare_.push_back(tableau.Coordinates(j));
    }
  }

  bool BeatsChance(size_t agreeing) const {
    return Evidence(field_.size(), n_, agreeing, jury_.size()) >= kConvincing;
  }

  // Two different planes share about one random row in q. So no other can beat one that has that
  // share and more than half of the remaining rows.
  bool IsOverwhelming() const {
    const auto rows = static_cast<double>(jury_.size());
    return agreeing_ == jury_.size() ||
           (BeatsChance(agreeing_) &&
            2 * static_cast<double>(agreeing_) > rows + rows / static_cast<double>(field_.size()));
  }

  // Enough for five successes to be expected, if a plane beats both chance and the best so far.
  // All of them then fail with probability e^-5.
  double TrialsNeeded() const {
    size_t least = agreeing_;
    while (least + 1 < jury_.size() && !BeatsChance(least)) ++least;
    const double share = static_cast<double>(least) / static_cast<double>(jury_.size());
    return 5 / (std::pow(share, n_ - 1) * (share + n_ * (1 - share)));
  }

  // A direction that changes few rows, such as that of a rare category, may be wrong without a
  // sample showing it. So all rows vote on those.
  void SettleRareDirections(const Budget& budget) {
    if (rare_.empty()) return;
    std::vector<Digit> values = Values(order_, best_);
    std::vector<Digit> changes(order_.size());
    for (const std::vector<Digit>& direction : rare_) {
      if (budget.OutOfTime()) return;
      std::ranges::fill(changes, 0);
      for (int j = 0; j < n_; ++j) {
        for (size_t i = 0; i < order_.size() && direction[j] != 0; ++i) {
          changes[i] = field_.Add(changes[i],
                                  field_.Multiply(table_.slopes.Get(order_[i], j), direction[j]));
        }
      }
      const auto [step, gain] =
          LineSearch(field_, values).Best([&](size_t i) { return changes[i]; });
      if (gain <= 0) continue;
      Move(best_, step, direction);
      for (size_t i = 0; i < order_.size(); ++i)
        values[i] = field_.Add(values[i], field_.Multiply(step, changes[i]));
    }
  }

  const ResidueRows& table_;
  const ResidueField& field_;
  int n_;
  std::vector<int> forced_;
  std::vector<int> order_;
  Random& random_;
  std::vector<int> jury_;
  std::vector<Digit> best_;
  size_t agreeing_;                       // Of the jury, with the best.
  std::vector<std::vector<Digit>> rare_;  // From the latest trial that was judged.
};

}  // namespace

NextDigits FindNextDigits(const ResidueRows& table, absl::Span<const int> rows, int forced,
                          Random& random, double& allowance, Resources& resources) {
  return DigitSearch(table, rows, forced, random).Run(allowance, resources);
}

}  // namespace polydisc::internal
