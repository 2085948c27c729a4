// Generalised least squares on a tree, without the covariance matrix.
//
// A row's value is the sum of a drift along each edge above it, a part of its species' own, and one
// of the specimen's. Two rows or groups of rows that meet at a vertex have a difference that is
// independent of all the rest, and their weighted mean stands for both from there up. So n rows
// give n - 1 independent *contrasts* (Felsenstein, American Naturalist 125, 1985), and ordinary
// least squares on those is generalised least squares on the rows. The last mean estimates the
// value at the root.

#ifndef POLYDISC_LEARN_INTERNAL_CONTRASTS_H_
#define POLYDISC_LEARN_INTERNAL_CONTRASTS_H_

#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "learn/internal/class_chain.h"
#include "learn/internal/fork_fit.h"
#include "learn/internal/matrices.h"

namespace polydisc::internal {

struct Variances {
  double drift = 0;  // Of an edge of length 1.
  double species = 0;
  double specimen = 0;
};

// The columns of a regression: first the levels of all categories, then the numbers, and last the
// trait.
struct Design {
  int width() const { return levels + static_cast<int>(numbers.rows()); }

  int levels = 0;
  SparseLists row_levels = {};  // In order. Most rows have a 1 for each column of categories.
  Matrix numbers = {};          // A column for each row.
};

// With V the covariance of the rows and Z the design.
struct Products {
  Matrix products;  // Z' V^-1 Z, once a constant has been fitted. Only its lower triangle is set.
  Vector root;      // That constant, for each column.
  double root_variance = 0;
  double log_determinant = 0;  // Of the covariance of the contrasts.
};

class Contrasts {
 public:
  // `rows` are places in `vertices` and in a design. Those at one vertex are of one species.
  Contrasts(const ChainTree& tree, absl::Span<const int> vertices, absl::Span<const int> rows);

  int rows() const { return static_cast<int>(rows_.size()); }
  bool has_repeats() const { return species_ < rows(); }
  int species() const { return species_; }

  // The mean length from the rows' common ancestor down to them.
  double depth() const { return depth_; }

  // `extra` is empty, or has a further variance for each row of the design.
  Products At(const Variances& variances, const Design& design,
              absl::Span<const double> extra = {}) const;

 private:
  // What lies between a group of rows and the place where it meets another.
  struct Stem {
    int slot;  // The place in rows_ of one of its rows, which holds its mean.
    double length = 0;
    bool leaves_species = false;
  };

  Stem MergeAll(std::vector<Stem>& stems);

  std::vector<int> rows_;
  std::vector<std::pair<Stem, Stem>> merges_;  // From the leaves up.
  Stem top_ = {0};
  int species_ = 0;
  double depth_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CONTRASTS_H_
