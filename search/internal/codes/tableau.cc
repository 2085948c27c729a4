#include "search/internal/codes/tableau.h"

#include <algorithm>
#include <numeric>

#include "absl/types/span.h"

namespace polydisc::internal {

Tableau::Tableau(const ResidueRows& table, absl::Span<const int> rows, Goal goal,
                 const Budget& budget)
    : unknowns_(table.unknowns),
      rows_(static_cast<int>(rows.size())),
      vectors_(table.field, table.width(), rows_ + (goal == Goal::kPoint ? unknowns_ : 0)),
      pivots_(goal == Goal::kDirections ? table.width() : unknowns_, -1) {
  const ResidueField& field = table.field;
  for (int lane = 0; lane < rows_; ++lane) {
    vectors_.PutAcross(lane, table.slopes, rows[lane]);
    if (!table.constants.empty()) vectors_.Put(unknowns_, lane, table.constants[rows[lane]]);
  }
  // Further lanes take part in each step, and so record which combination each vector has become.
  for (int j = 0; j < unknowns_ && goal == Goal::kPoint; ++j) vectors_.Put(j, rows_ + j, 1);

  // Below a millisecond, reading the clock would be a good part of the work.
  const bool may_be_long = Work(field, table.width(), rows_) > 1e6;
  std::vector<int> unused(pivots_.size());
  std::iota(unused.begin(), unused.end(), 0);
  for (int lane = 0; lane < rows_; ++lane) {
    const auto found =
        std::ranges::find_if(unused, [&](int j) { return vectors_.Get(j, lane) != 0; });
    if (found == unused.end()) {
      spare_.push_back(lane);
      continue;
    }
    if (may_be_long && budget.OutOfTime()) return;
    const int pivot = *found;
    unused.erase(found);
    pivots_[pivot] = lane;
    vectors_.AddMultiple(pivot, field.Subtract(field.Inverse(vectors_.Get(pivot, lane)), 1),
                         vectors_, pivot);
    for (int j = 0; j < table.width(); ++j) {
      if (j != pivot) vectors_.AddMultiple(j, field.Negate(vectors_.Get(j, lane)), vectors_, pivot);
    }
  }
  finished_ = true;
}

std::vector<Digit> Tableau::Coordinates(int vector) const {
  std::vector<Digit> u(unknowns_);
  for (int j = 0; j < unknowns_; ++j) u[j] = vectors_.Get(vector, rows_ + j);
  return u;
}

}  // namespace polydisc::internal
