// Goes through every point of F_p^k, for all terms at once, and reports the cheap ones.
//
// Each term has a polynomial over F_p, or a product of several, and one lane of the vectors of
// packed.h. A point costs the weights of the terms that do not vanish at it, and is cheap if that
// is below a cutoff. Point y has the number y_0 + y_1 * p + ..., after the variables are put in a
// good order.
//
// Finite differences give each value in about `degree` additions, however many monomials there are.
// Over F_5, y^2 has the values 0, 1, 4, 4, 1, whose differences 1, 3, 0, 2 each add 2 to the last.
//
// The points are taken in blocks of a few thousand, which share the high digits of their numbers.
// Putting those digits in leaves a polynomial in the low variables, which is tabulated in that way.
// A term that has only high variables is the same all over a block, and over many blocks. If such
// terms alone reach the cutoff, those blocks are skipped.
//
// Dense terms over F_2 and F_3 go through point_sieve.h instead, once the cutoff is low enough.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_SWEEP_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_SWEEP_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "functions/monomial.h"
#include "search/internal/words/packed.h"
#include "search/internal/words/point_sieve.h"

namespace polydisc::internal {

// A polynomial for each lane: some monomials, and a table with the coefficients of each.
struct PackedPolynomial {
  std::vector<Monomial> monomials;
  std::vector<uint64_t> coefficients;
};

// Takes a cheap point: its cost, its number, and the vector of the terms at it.
using PointSink = absl::FunctionRef<void(Cost, uint64_t, const uint64_t*)>;

class Sweep {
 public:
  // A lane's term is the product of that lane of all the factors. Requires p^variables < 2^62.
  Sweep(const Packing& packing, int variables, std::vector<PackedPolynomial> factors,
        absl::Span<const Cost> weights, bool may_sieve = true);

  uint64_t size() const { return powers_.back(); }

  // Reports, in order, the points from `begin` on that cost less than the cutoff, which the sink
  // may lower. Stops at `end`, or after the block in which `work` reaches `most_work`. Returns the
  // first point that is left.
  uint64_t Scan(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink, int64_t& work,
                int64_t most_work);

  // Whether it has a sieve. The lower the cutoff, the quicker that is.
  bool has_sieve() const { return sieve_.has_value(); }

  // The digit of each variable at a point.
  std::vector<int> Digits(uint64_t point) const;

 private:
  // What one monomial adds to a block's table, before Packing::Tabulate. The vector at `source` in
  // the coefficients is multiplied by `factor` and by the value of `high` at the block's digits,
  // and added to the vector number `slot`.
  struct Entry {
    size_t slot;
    int factor;
    size_t source;
    Monomial high;
  };
  struct Factor {
    std::vector<uint64_t> coefficients;
    std::vector<Entry> entries;  // Those of slot 0 first.
    int low_degree = 0;
    std::vector<size_t> slots = {0};  // Those whose digits add up to at most that, in order.
  };

  void OrderVariables(const std::vector<PackedPolynomial>& factors);
  Factor Compile(const PackedPolynomial& polynomial) const;
  void CompileAll();

  double WorkOfPoint() const;

  // Scans some bundles of the sieve from `begin` on, and returns the first point that is left.
  uint64_t Sift(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink, int64_t& work,
                int64_t most_work);

  // Fills `values` with the terms' values at the first point of the block of digits_, or at all.
  void Evaluate(bool whole_block, std::vector<uint64_t>& values, int64_t& work);

  // How many of the lowest digits can change while the terms that use none of them still cost the
  // cutoff or more; or -1 if the block cannot be skipped. Reads those terms from first_.
  int FreeDigits(Cost cutoff) const;

  Packing packing_;
  std::vector<Cost> weights_;
  CostFilter filter_;
  std::vector<uint64_t> powers_;  // p^0, ..., p^variables.
  int low_ = 0;                   // The digits that vary within a block.
  std::vector<int> place_;        // Of each variable among the digits.

  // They are compiled when first needed, since the sieve may do all the work.
  std::vector<PackedPolynomial> given_;
  std::vector<Factor> factors_;

  // For each lane that has only high variables: the lowest place of one, and the lane. The highest
  // place comes first.
  std::vector<std::pair<int, int>> high_lanes_;

  // Whether any two blocks differ by a constant, as they do for linear terms. One table then
  // serves.
  bool blocks_are_parallel_ = false;

  std::optional<PointSieve> sieve_;
  double sieve_excess_ = 0;  // Its work so far, less what it is allowed.

  std::vector<int> digits_;
  std::vector<uint64_t> first_;  // The values at the first point of the block.
  std::vector<uint64_t> table_;
  std::vector<uint64_t> scratch_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_SWEEP_H_
