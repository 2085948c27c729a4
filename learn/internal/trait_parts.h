// What a TraitModel holds. Numbers are in the units of the design: less their origin, over their
// unit.

#ifndef POLYDISC_LEARN_INTERNAL_TRAIT_PARTS_H_
#define POLYDISC_LEARN_INTERNAL_TRAIT_PARTS_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "learn/disc_model.h"
#include "learn/internal/contrasts.h"
#include "learn/internal/drift.h"

namespace polydisc::internal {

// A real column or the trait becomes (x - origin) / unit, where x may be a logarithm.
struct Scaling {
  bool is_log = false;
  double origin = 0;
  double unit = 1;
};

struct TraitColumn {
  ColumnKind kind;
  Scaling scaling = {};
  std::vector<std::string> categories = {};  // In order.
};

// Rows as the model sees them. A number that is missing is NaN. A category is its place in the
// column's list, or one of these.
inline constexpr int kMissingLevel = -1;
inline constexpr int kOtherLevel = -2;
struct TraitRows {
  std::vector<int> vertices;
  std::vector<std::vector<double>> numbers = {};  // By real column.
  std::vector<std::vector<int>> levels = {};      // By column of categories.
};

struct TraitParts {
  // Fails if the parts do not fit together, as they may in a file.
  absl::Status Check() const;

  // Where each column of categories starts in the design, then each real one, and last the trait.
  std::vector<int> Starts() const;

  // Fails unless the features are of the columns' kinds. With no hierarchy, each row is at the
  // root.
  absl::StatusOr<TraitRows> Encode(absl::Span<const Feature> features) const;

  bool has_rows() const { return at_vertices.empty(); }

  // Puts what is predicted at each vertex in the place of the fitted rows.
  void ForgetRows();

  // The part of the hierarchy above the vertices of the fitted rows and of some others. All of
  // those are renumbered as its own. With no hierarchy, it is a root with an edge of length 0 to
  // each fitted row.
  ChainTree Span(std::vector<int>& fitted, std::vector<int>& others) const;

  // The drift at each vertex of such a part, with the species' own share where it has rows and
  // `specimen` is not 0. `vertices` are those of the fitted rows.
  std::vector<Normal> Species(const ChainTree& tree, absl::Span<const int> vertices) const;

  // The variance of a row's effects, from their errors.
  double ErrorOfEffects(const Design& design, int row) const;

  std::shared_ptr<const Embedding> hierarchy;
  double growth = 0;  // An edge's length is multiplied by the leaves below it, to this power.
  std::vector<TraitColumn> columns;
  Scaling trait;

  TraitRows rows;
  std::vector<double> residuals;  // The trait less the effects; NaN for a row without a trait.
  std::vector<double> doubts;     // The variance that gaps add to each.
  Variances variances;

  // Once the rows are forgotten: Species at each vertex of the hierarchy, or at the root if there
  // is none; whether only leaves were fitted; and how common each category was, in the order of
  // `effects`.
  std::vector<Normal> at_vertices;
  bool only_leaves = false;
  std::vector<double> level_shares;

  // By column of the design, and shrunk. The errors of the numbers' effects have a covariance, and
  // are measured from the numbers' means; those of the levels only a variance each.
  std::vector<double> effects;
  std::vector<double> covariance;
  std::vector<double> level_variances;

  // As in DiscModel::Uncertainty. Empty if no row could be held out.
  std::vector<double> errors;
  int freedom = 1;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TRAIT_PARTS_H_
