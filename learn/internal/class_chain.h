// A class that is inherited down a tree, and sometimes changes.
//
// Each vertex has a hidden class. Along an edge of length t, the class c is kept with probability
// 1 / (1 + rate[c] * t), and otherwise a class is drawn afresh from `destinations`. That is a
// Markov chain whose speed varies at random from edge to edge. Rates and destinations differ by
// class, so a change can be likelier in one direction. A row shows the class of its vertex, except
// that with probability `noise` it shows a random one.
//
// Given the rows, the probabilities at every vertex are exact, and take one pass up the tree and
// one down (Felsenstein's pruning; Pearl's belief propagation). Going up, each vertex tells its
// parent how likely the rows below it are under each of the parent's classes. Going down, it learns
// the same of all other rows. A draw does not depend on the old class, so an edge costs one step
// for each class.

#ifndef POLYDISC_LEARN_INTERNAL_CLASS_CHAIN_H_
#define POLYDISC_LEARN_INTERNAL_CLASS_CHAIN_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace polydisc::internal {

struct ChainRow {
  int vertex;
  int label;
  double weight = 1;  // It counts as that many rows.
};

// A forest, parents first. A root has the parent -1.
struct ChainTree {
  int size() const { return static_cast<int>(parents.size()); }

  // The part that is at or above these rows, whose vertices are renumbered as its own.
  ChainTree Above(std::vector<ChainRow>& rows) const;

  std::vector<int> parents;
  std::vector<double> lengths;

  // The logarithm of the number of vertices at or below each. Empty counts as all 0.
  std::vector<double> log_sizes = {};
};

struct ClassChain {
  int classes() const { return static_cast<int>(shares.size()); }

  // How common each class is. A root and the noise draw from these. None is 0.
  std::vector<double> shares;
  std::vector<double> rates;
  std::vector<double> destinations;
  double noise = 0;

  // In a taxonomy, a large group differs from its parent more often than a leaf does. So an edge's
  // length is multiplied by the size of the group below it, to this power.
  double growth = 0;
};

class ChainMessages {
 public:
  // Forgets any earlier rows. The chain must outlive the answers.
  void Pass(const ChainTree& tree, const ClassChain& chain, absl::Span<const ChainRow> rows);

  // Adds `factor` times the probability of each class for a new row at this vertex.
  void AddPrediction(int vertex, double factor, double* sums) const;

  // The same as if its own rows had not been seen. Requires that it has some.
  void AddHeldOut(int vertex, double factor, double* sums) const;

 private:
  friend ClassChain FitChain(const ChainTree&, absl::Span<const ChainRow>,
                             const std::vector<double>&);
  struct Counts;

  void PassUp(const ChainTree& tree, absl::Span<const ChainRow> rows);
  void PassDown(const ChainTree& tree, Counts* counts);
  void Multiply(int vertex, const double* factors);

  // The probability that a row shows its label, if its vertex has the class c.
  double Shows(int label, int c) const {
    return chain_->noise * chain_->shares[label] + (c == label ? 1 - chain_->noise : 0);
  }

  const ClassChain* chain_ = nullptr;
  size_t classes_ = 0;
  std::vector<double> lengths_;

  // By vertex and class: the likelihood of the rows at or below it, and later the probability.
  std::vector<double> beliefs_;

  // By class, the likelihood of the rows at one vertex; and where that starts for each, or -1.
  std::vector<double> evidence_;
  std::vector<int64_t> evidence_of_;

  // A long product would underflow, so every few factors it is moved into a sum of logarithms.
  std::vector<int> factors_;
  std::vector<std::vector<double>> logs_;
  std::vector<int> log_of_;
};

// The chain that makes the rows most likely, under weak priors, by expectation-maximisation: it
// counts the changes that the messages expect, sets the rates to match, and repeats.
ClassChain FitChain(const ChainTree& tree, absl::Span<const ChainRow> rows,
                    const std::vector<double>& shares);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CLASS_CHAIN_H_
