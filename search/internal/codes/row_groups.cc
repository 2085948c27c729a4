// A group starts as a full set of independent rows, the pivots, and a few spare rows. Each spare
// row is a combination of the pivots, which is a parity check. The directions that change too few
// of these rows are the light codewords of that code. They are listed, and then further spare rows
// are chosen, one at a time, to be changed by as many of them as can be. That needs several rows
// fewer than taking rows as they come.

#include "search/internal/codes/row_groups.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <utility>

#include "absl/types/span.h"
#include "search/internal/codes/light_codewords.h"

namespace polydisc::internal {
namespace {

// The light codewords that a group should start with, and the most that one listing takes.
constexpr double kUsualCodewords = 60;
constexpr size_t kMostCodewords = 2000;

// Random rows would have to go on until no light codeword is expected. Chosen ones can stop at
// about this many, which is what groups of random rows show.
constexpr double kCodewordsLeft = 4;

// The nanoseconds that it takes to score one spare row on one codeword, over all rounds.
constexpr double kWorkOfScore = 3;

// The spare rows to choose from, beyond those that a group needs.
int ChoiceOfRows(int width) { return std::clamp(width, 16, 96); }

// The expected number of codewords below that distance in a random code.
double ExpectedCodewords(const ResidueField& field, int width, int checks, int distance) {
  const auto q = static_cast<double>(field.size());
  double codewords = 0;
  for (int weight = 1; weight < distance; ++weight) {
    codewords += Choices(width + checks, weight) *
                 std::exp((weight - 1) * std::log(q - 1) - checks * std::log(q));
  }
  return codewords;
}

class GroupBuilder {
 public:
  GroupBuilder(const ResidueRows& table, absl::Span<const int> rows, int distance,
               const Budget& budget)
      : field_(table.field),
        width_(table.width()),
        lanes_(static_cast<int>(rows.size())),
        distance_(distance),
        tableau_(table, rows, Tableau::Goal::kDirections, budget),
        unused_(tableau_.spare()) {}

  // The places of the group's rows, or nothing if these rows do not reach the distance.
  std::optional<std::vector<int>> Build(const GroupForecast& forecast, const Budget& budget) && {
    if (!tableau_.is_finished() || std::ranges::count(tableau_.pivots(), -1) > 0 ||
        std::ssize(unused_) < forecast.first_checks)
      return std::nullopt;
    checks_.assign(unused_.begin(), unused_.begin() + forecast.first_checks);
    unused_.erase(unused_.begin(), unused_.begin() + forecast.first_checks);
    // A further row never lowers a codeword's weight. So once each codeword of a complete list is
    // heavy enough, all codewords are.
    for (bool done = distance_ == 1; !done;) {
      const ParityChecks code = Checks();
      if (ListingWork(field_, code.columns, code.checks, distance_ - 1) > 8 * forecast.work)
        return std::nullopt;
      const LightCodewords light = ListLightCodewords(code, distance_ - 1, kMostCodewords, budget);
      if (budget.OutOfTime() || !MakeHeavy(light.codewords)) return std::nullopt;
      done = light.complete;
    }
    checks_.insert(checks_.end(), tableau_.pivots().begin(), tableau_.pivots().end());
    return std::move(checks_);
  }

 private:
  // A codeword lists the value of each row on one direction: first the pivots, then the chosen
  // spare rows. A spare row is a combination of the pivots, so that combination less its own value
  // is 0. That is its check.
  ParityChecks Checks() const {
    const int count = static_cast<int>(checks_.size());
    ParityChecks code{field_, width_ + count, count, {}};
    code.digits.resize(static_cast<size_t>(code.columns) * count);
    for (int c = 0; c < count; ++c) {
      for (int j = 0; j < width_; ++j)
        code.digits[j * count + c] = tableau_.vectors().Get(j, checks_[c]);
      code.digits[(width_ + c) * count + c] = field_.Negate(1);
    }
    return code;
  }

  // Adds rows until each of these codewords has the weight of the distance. False if none will do.
  bool MakeHeavy(const std::vector<Codeword>& codewords) {
    ResidueVectors changes(field_, static_cast<int>(codewords.size()), lanes_);
    std::vector<std::pair<int, int>> open;  // A codeword, and the weight that it lacks.
    open.reserve(codewords.size());
    for (int w = 0; w < std::ssize(codewords); ++w) {
      for (const auto& [column, coefficient] : codewords[w]) {
        if (column < width_) changes.AddMultiple(w, coefficient, tableau_.vectors(), column);
      }
      open.emplace_back(w, distance_ - std::ssize(codewords[w]));
    }
    while (!open.empty()) {
      // A codeword that lacks more will need more rows, so it counts for much more. Any score is
      // sound.
      std::vector<int> gains(unused_.size());
      for (const auto& [w, lack] : open) {
        for (size_t k = 0; k < unused_.size(); ++k)
          gains[k] += changes.Get(w, unused_[k]) != 0 ? lack * lack * lack : 0;
      }
      const auto best = std::ranges::max_element(gains);
      if (best == gains.end() || *best == 0) return false;
      const auto chosen = unused_.begin() + (best - gains.begin());
      checks_.push_back(*chosen);
      unused_.erase(chosen);
      for (auto& [w, lack] : open) lack -= changes.Get(w, checks_.back()) != 0 ? 1 : 0;
      std::erase_if(open, [](const std::pair<int, int>& codeword) { return codeword.second == 0; });
    }
    return true;
  }

  const ResidueField& field_;
  int width_;
  int lanes_;
  int distance_;
  Tableau tableau_;
  std::vector<int> checks_;
  std::vector<int> unused_;
};

// Takes groups from the front of the rows for as long as it can, and leaves the other rows.
std::vector<RowGroup> TakeGroups(const ResidueRows& table, std::vector<int>& rows, int distance,
                                 const GroupForecast& forecast, const Budget& budget) {
  std::vector<RowGroup> groups;
  const size_t usual = forecast.size + ChoiceOfRows(table.width());
  size_t window = usual;
  while (std::ssize(rows) >= table.width() + forecast.first_checks && !budget.OutOfTime()) {
    const std::optional<std::vector<int>> places =
        GroupBuilder(table, absl::MakeConstSpan(rows).subspan(0, window), distance, budget)
            .Build(forecast, budget);
    if (!places) {
      // Where some unknowns are in few rows, it takes more rows to find enough of those.
      if (window >= std::min(rows.size(), 8 * usual)) break;
      window *= 2;
      continue;
    }
    RowGroup& group = groups.emplace_back(RowGroup{{}, distance});
    for (const int place : *places) group.rows.push_back(std::exchange(rows[place], -1));
    std::erase(rows, -1);
  }
  return groups;
}

}  // namespace

GroupForecast GroupForecast::For(const ResidueField& field, int width, int distance) {
  int checks = distance - 1;
  while (ExpectedCodewords(field, width, checks, distance) > kUsualCodewords) ++checks;
  GroupForecast forecast{checks, 0, 0};

  while (ExpectedCodewords(field, width, checks, distance) > kCodewordsLeft) ++checks;
  forecast.size = width + checks;
  const int choice = ChoiceOfRows(width);
  forecast.work = Tableau::Work(field, width, forecast.size + choice);
  if (distance > 1) {
    forecast.work +=
        kWorkOfScore * kUsualCodewords * choice +
        ListingWork(field, width + forecast.first_checks, forecast.first_checks, distance - 1);
  }
  return forecast;
}

std::vector<RowGroup> GroupRows(const ResidueRows& table, std::vector<int> rows, int distance,
                                Workers& workers, const Budget& budget) {
  std::vector<RowGroup> groups;
  while (distance > 0 && !budget.OutOfTime()) {
    // The rows are cut into stretches, in a way that does not depend on the number of threads.
    // What those leave over is cut up again.
    const GroupForecast forecast = GroupForecast::For(table.field, table.width(), distance);
    const size_t size = forecast.size;
    const size_t stretch = std::clamp(rows.size() / 16, 4 * size, 64 * size);
    std::vector<std::vector<int>> stretches((rows.size() + stretch - 1) / stretch);
    for (size_t i = 0; i < rows.size(); ++i) stretches[i / stretch].push_back(rows[i]);
    std::vector<std::vector<RowGroup>> made(stretches.size());
    workers.ForEach(stretches.size(), [&](size_t i) {
      made[i] = TakeGroups(table, stretches[i], distance, forecast, budget);
    });
    const size_t before = rows.size();
    rows.clear();
    for (size_t i = 0; i < stretches.size(); ++i) {
      rows.insert(rows.end(), stretches[i].begin(), stretches[i].end());
      std::ranges::move(made[i], std::back_inserter(groups));
    }
    if (stretches.size() <= 1 || 8 * rows.size() > 7 * before) --distance;
  }
  return groups;
}

}  // namespace polydisc::internal
