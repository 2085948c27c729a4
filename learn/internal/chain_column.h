// A column of vertices as a classifier sees it: a chain on its hierarchy, and the rows that were
// fitted.
//
// A tree has a root, so the chain may prefer one direction. The trees of a graph's embedding have
// none. There the chain is the same both ways and for all classes, and a probability is the mean
// over the trees.

#ifndef POLYDISC_LEARN_INTERNAL_CHAIN_COLUMN_H_
#define POLYDISC_LEARN_INTERNAL_CHAIN_COLUMN_H_

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "field/support/workers.h"
#include "learn/internal/class_chain.h"

namespace polydisc::internal {

// The most probabilities, for vertices times classes, that one pass holds.
inline constexpr double kMaxBeliefs = 2e8;

class ChainColumn {
 public:
  // From its parts, as a file holds them. Fails if they do not fit together.
  static absl::StatusOr<ChainColumn> Create(std::shared_ptr<const Embedding> hierarchy,
                                            ClassChain chain, std::vector<ChainRow> rows);

  // `held_out` receives, by row and class, the probabilities that each row gets from other
  // vertices. `fold_of` has a fold for each row. Where rows are few, a row's fold has no say in its
  // rates.
  static absl::StatusOr<ChainColumn> Fit(std::shared_ptr<const Embedding> hierarchy,
                                         std::vector<ChainRow> rows, int classes,
                                         absl::Span<const int> fold_of, Workers& workers,
                                         std::vector<double>& held_out);

  const std::shared_ptr<const Embedding>& hierarchy() const { return hierarchy_; }
  const ClassChain& chain() const { return chain_; }
  const std::vector<ChainRow>& rows() const { return rows_; }

  // By vertex and class.
  std::vector<double> Predict(absl::Span<const int> vertices) const;

 private:
  // One tree cut down to some rows, and those rows in its numbering.
  struct Part {
    ChainTree tree;
    std::vector<ChainRow> rows;
  };

  ChainColumn(std::shared_ptr<const Embedding> hierarchy, std::vector<ChainRow> rows);
  Part PartFor(int k, std::vector<ChainRow> rows) const;
  void FitOnTree(const Part& part, absl::Span<const int> fold_of, Workers& workers,
                 std::vector<double>& held_out);
  void FitOnGraph(const std::vector<Part>& parts, std::vector<double>& held_out);

  std::shared_ptr<const Embedding> hierarchy_;
  std::vector<ChainRow> rows_;
  ClassChain chain_;
  std::shared_ptr<const std::vector<ChainTree>> trees_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CHAIN_COLUMN_H_
