// Logistic models at the forks of a tree of outcomes.
//
// A row starts above the roots and goes down to a leaf. At each fork it takes a child with the
// softmax of the children's scores, so a flat list of classes is the case of one fork. A child's
// score is its bias, plus a weight times each input, plus a *trust* times the logarithm of the
// probability that each chain gives it. An input has a weight only at the nodes that some row with
// that input reached, so the weights are no more than the entries times the depth, however many
// classes there are.

#ifndef POLYDISC_LEARN_INTERNAL_FORK_FIT_H_
#define POLYDISC_LEARN_INTERNAL_FORK_FIT_H_

#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "field/support/workers.h"

namespace polydisc::internal {

// Lists of (index, value), end to end.
struct SparseLists {
  using Entry = std::pair<int, double>;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  absl::Span<const Entry> operator[](int i) const {
    return absl::MakeConstSpan(entries).subspan(starts[i], starts[i + 1] - starts[i]);
  }
  void EndList() { starts.push_back(entries.size()); }

  std::vector<size_t> starts = {0};
  std::vector<Entry> entries;
};

struct ForkRows {
  SparseLists inputs;  // Of each row.

  // For each chain, by row and node: the logarithm of the probability of reaching the node.
  std::vector<std::vector<double>> chains;
};

struct ForkWeights {
  // With no inputs: the chains' geometric mean.
  static ForkWeights OfChains(int nodes, int chains, int inputs);

  // The probability that the row reaches each node. `parents` come first, and a root has -1.
  void Reach(absl::Span<const int> parents, const ForkRows& rows, int row,
             std::vector<double>& reach) const;

  std::vector<double> biases;
  std::vector<std::vector<double>> trusts;  // By chain and node. Siblings have the same.
  SparseLists by_input;                     // Nodes and weights.
};

// Minimises the weighted cross-entropy of some rows, plus penalty / 2 times the sum of the squares
// of the weights. The forks do not share anything, so each is a small problem of its own.
class ForkFitter {
 public:
  // `leaves` and `weights` are for all rows, and `fitted` says which count. `rows` must outlive
  // this.
  ForkFitter(absl::Span<const int> parents, const ForkRows& rows, int inputs,
             absl::Span<const int> leaves, absl::Span<const double> weights,
             absl::Span<const int> fitted);

  // Goes on from the last fit, until a step gains less than this share of the loss.
  ForkWeights Fit(double penalty, double tolerance, Workers& workers);

 private:
  struct Fork {
    struct Row {
      int row;
      int child;  // Among the fork's own.
      double weight;
    };

    std::vector<int> children;
    std::vector<Row> rows = {};
    SparseLists row_inputs = {};  // In the fork's own numbering, which is the place in `inputs`.
    std::vector<int> inputs = {};
    SparseLists input_children = {};  // Each weight, with the sum of the squares of its inputs.

    // The weights, then a bias for each child, then the logarithm of each trust over 1 / chains.
    std::vector<double> unknowns = {};
  };

  void Prepare(Fork& fork, std::vector<int>& own_number) const;
  double Loss(const Fork& fork, double penalty, const double* unknowns, double* gradient) const;

  const ForkRows& rows_;
  int nodes_;
  int inputs_;
  std::vector<Fork> forks_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_FORK_FIT_H_
