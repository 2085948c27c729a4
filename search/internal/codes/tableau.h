// Gaussian elimination on a few rows of a large table, over the residue field.

#ifndef POLYDISC_SEARCH_INTERNAL_CODES_TABLEAU_H_
#define POLYDISC_SEARCH_INTERNAL_CODES_TABLEAU_H_

#include <vector>

#include "absl/types/span.h"
#include "field/residue_field.h"
#include "search/internal/budget.h"
#include "search/internal/codes/residue_vectors.h"

namespace polydisc::internal {

// A table of rows a . u + c over F_q. It owns nothing.
struct ResidueRows {
  // The entries of a row: its slopes, and its constant if there are any.
  int width() const { return unknowns + (constants.empty() ? 0 : 1); }

  const ResidueField& field;
  int unknowns;
  const ResidueVectors& slopes;            // Each a.
  absl::Span<const Digit> constants = {};  // Each c; or none.
};

// Takes the given rows in turn. Each that is independent of those before it becomes a *pivot*, and
// the others are *spare*. Each pivot gets a direction in which u moves so that this pivot rises by
// 1 and the other pivots stay as they are.
//
// Of the rows x, x + y and y, the first two are pivots, with the directions (1, -1) and (0, 1).
//
// The tableau holds one vector for each entry of a row, with a lane for each given row. A direction
// is held as the vector of the changes that it makes to the rows.
class Tableau {
 public:
  enum class Goal {
    // The constants are the slopes of one more unknown.
    kDirections,
    // The last vector holds the values of the rows at a point where the pivots are 0.
    kValues,
    // The same, and Coordinates may be called.
    kPoint,
  };

  Tableau(const ResidueRows& table, absl::Span<const int> rows, Goal goal, const Budget& budget);

  // False if the time ran out, and then the rest means nothing.
  bool is_finished() const { return finished_; }

  const ResidueVectors& vectors() const { return vectors_; }

  // The lane of each direction's pivot. It is -1 for a direction that changes no row.
  const std::vector<int>& pivots() const { return pivots_; }
  const std::vector<int>& spare() const { return spare_; }

  // The u of a direction, or for the last vector that of the point.
  std::vector<Digit> Coordinates(int vector) const;

  // Roughly the nanoseconds that it takes to make one.
  static double Work(const ResidueField& field, int width, int rows) {
    constexpr double kFixedWork = 500;  // Mostly allocation.
    constexpr double kWorkOfCopy = 2;   // Of one digit.
    return kFixedWork + width * (kWorkOfCopy * rows + width * ResidueVectors::Work(field, rows));
  }

 private:
  int unknowns_;
  int rows_;
  ResidueVectors vectors_;
  std::vector<int> pivots_;
  std::vector<int> spare_;
  bool finished_ = false;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CODES_TABLEAU_H_
