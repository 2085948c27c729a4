// Rules out nearly all points of F_2^n or F_3^n, hundreds of points to an instruction.
//
// A sweep (sweep.h) puts the terms side by side, and takes one point at a time. But a few terms
// already cost too much at nearly every point. So the sieve puts points side by side instead, a bit
// for each, and looks at only as many terms as pay. It counts those that are not 0, and the points
// with a low count, its *survivors*, are then evaluated in full. The idea is from the exhaustive
// search of Bouillaguet and others (CHES 2010).
//
// A point's digits are low, middle and high. A *vector* holds one term's values at all choices of
// the low digits: 512 over F_2, and 243 over F_3. A *slab* is the points that share their high
// digits. On it each term is a polynomial in the middle variables whose coefficients are vectors,
// and its constant is the value where they are 0.
//
// Putting y + 1 for a middle variable y moves on by one digit, and doing so p times undoes it. Take
// a + b*x + c*y + d*x*y over F_2, where x is the lower digit. A step of x is a += b alone. That
// leaves c wrong, but c is not read until y steps, and by then x has stepped twice and is back at
// 0. So a step changes only the monomials in its own variable and the lower ones. Those that step
// most often have the fewest, and the mean work of a step does not grow with the variables.
//
// The lowest few middle digits do not step at all. The vectors of all their choices, a *bundle*,
// are added up in registers, which saves storing them.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_POINT_SIEVE_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_POINT_SIEVE_H_

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "functions/monomial.h"
#include "search/internal/words/packed.h"
#include "search/internal/words/sieve_kernel.h"

namespace polydisc::internal {

class PointSieve {
 public:
  // Whether there are enough points to pay for setting it up.
  static bool Suits(int p, int variables);

  // The coefficients are a vector of packed.h for each monomial. Variable i is digit places[i] of a
  // point's number.
  PointSieve(const Packing& packing, absl::Span<const Monomial> monomials,
             const uint64_t* coefficients, absl::Span<const int> places,
             absl::Span<const Cost> weights);

  uint64_t points_in_bundle() const { return points_in_bundle_; }

  // Plans for a cutoff. Returns the nanoseconds that it expects to take for each point.
  double Prepare(Cost cutoff);

  // Calls visit(point, values), in order, for some points of these bundles. All that cost less than
  // the prepared cutoff are among them. It adds to `work`, and may stop once that reaches
  // `most_work`. Returns the first bundle that is left.
  uint64_t Scan(uint64_t first, uint64_t end,
                absl::FunctionRef<void(uint64_t, const uint64_t*)> visit, int64_t& work,
                int64_t most_work);

 private:
  // Two sets of bits: where something is not 0, and where it counts as -1. For a point they have a
  // bit for each digit. For a monomial they are its variables and those of odd power, so that its
  // value at a point follows from their overlaps.
  using Sets = std::pair<uint64_t, uint64_t>;

  // 64 digits: the bits of those that are 1, and of those that are -1, which F_2 does not use.
  struct Digits {
    uint64_t plus = 0;
    uint64_t minus = 0;
  };

  // A monomial of the given polynomial. On a slab it adds to one of `kept_`.
  struct Source {
    Sets high;
    size_t kept;
  };

  // A monomial in the low and middle variables: its row, and the number of its low part.
  struct Kept {
    Sets sets;
    uint32_t row;
    uint32_t low;
  };

  Sets SetsOf(uint64_t point) const;
  Digits Times(Digits x, Sets monomial, Sets point) const;
  void Add(Digits& sum, Digits x) const;
  uint32_t RowOf(Sets middle);
  static Sets Lowered(Sets middle);
  uint32_t LowOf(Sets low);
  void ListSteps();
  void EnterSlab(uint64_t slab);
  void Evaluate(uint64_t point, std::vector<uint64_t>& values) const;
  double WorkOfBundle(int terms, bool counts) const;
  double WorkOfSlab(int terms) const;
  double WorkOfSurvivor() const;

  Packing packing_;
  int low_;
  int middle_;
  uint64_t points_in_vector_ = 1;
  uint64_t points_in_bundle_;
  uint64_t bundles_in_slab_ = 1;
  size_t groups_;  // Of 64 terms.
  std::vector<Cost> weights_;

  // The coefficients are `groups_` Digits for each.
  std::vector<Source> sources_;
  std::vector<Digits> coefficients_;
  std::vector<Kept> kept_;
  std::vector<Digits> slab_coefficients_;

  absl::flat_hash_map<Sets, uint32_t> rows_;
  std::vector<Sets> row_sets_;
  absl::flat_hash_map<Sets, uint32_t> lows_;

  // The values of each low variable, with a bit for each point of a vector.
  std::vector<Sets> variable_values_;

  std::vector<uint64_t> low_values_;  // A vector for each low monomial, as AddToRow takes it.
  double steps_per_bundle_ = 0;

  std::optional<Cost> cutoff_;
  double work_per_point_ = 0;
  uint64_t slab_ = UINT64_MAX;  // The one that `state_` is in.
  SieveState state_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_POINT_SIEVE_H_
