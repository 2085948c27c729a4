// Rules out nearly all points of F_2^n for quadratic terms, 64 points to an instruction.
//
// A sweep (sweep.h) puts the terms side by side, and takes one point at a time. But a few terms
// already cost too much at nearly every point. So the sieve puts points side by side instead, a
// byte for each, and looks at only as many terms as pay. The survivors are then evaluated in full.
// The idea is from the exhaustive search of Bouillaguet and others (CHES 2010).
//
// Four terms make a plane: their values at a point are the low half of its byte, and one shuffle of
// bytes looks up what they cost. Split a point into a, its lowest six digits, b, the next six, and
// h, the rest. A block is the 4,096 points with one h. A quadric is T(a, b) + A(a) + B(b) + c
// there, where the table T is the same for all blocks. A and B are linear, and change by a fixed
// amount when one digit of h does. A vector holds all a for one b, so B only picks which costs to
// look up.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_QUADRIC_SIEVE_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_QUADRIC_SIEVE_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "search/internal/cost_scale.h"

namespace polydisc::internal {

class QuadricSieve {
 public:
  static constexpr int kBlockDigits = 12;

  // The nanoseconds that evaluating a survivor takes, measured in 32 variables.
  static constexpr int64_t kWorkOfSurvivor = 150;

  // Each term is one bit of `words` words, as in packed.h. Requires from 12 to 62 variables.
  QuadricSieve(int variables, size_t words, absl::Span<const Cost> weights);

  // Adds a multiple of y_i * y_j, which is y_i if they are equal; or of 1 if both are negative. All
  // must be added before anything else is called.
  void Add(int i, int j, const uint64_t* coefficients);

  // Plans for a cutoff. Returns the work of a block, or 0 if too many points would survive.
  int64_t Prepare(Cost cutoff);

  // Calls visit(point, values), in order, for some points of these blocks. All that cost less than
  // the prepared cutoff are among them.
  void Scan(uint64_t first_block, uint64_t end_block,
            absl::FunctionRef<void(uint64_t, const uint64_t*)> visit);

 private:
  uint64_t& Coefficient(int i, int j, size_t word = 0) {
    return coefficients_[(static_cast<size_t>(i) * variables_ + j) * words_ + word];
  }
  void Evaluate(uint64_t point, std::vector<uint64_t>& values);
  void MakeTables();

  // The state of a block: A and B for each plane, and then the change of each term with each digit.
  size_t state_words() const { return (16 * planes_ + variables_ + 7) / 8 * 8; }

  int variables_;
  size_t words_;
  std::vector<Cost> weights_;  // Of the first word's terms, the only ones that planes take.
  std::vector<uint64_t> constants_;
  std::vector<uint64_t> coefficients_;  // Symmetric.

  Cost cutoff_ = 0;
  int64_t work_ = 0;
  int planes_ = 0;
  uint8_t threshold_ = 0;  // A point whose planes cost this much is ruled out.
  std::vector<uint8_t>
      costs_;          // For each plane and value of B, the cost of each value of T + A + c.
  int tabulated_ = 0;  // The planes that the next two are for.
  std::vector<uint8_t> table_;   // T, by b, then plane, then a.
  std::vector<uint64_t> flips_;  // The change of the state with each digit of h.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_QUADRIC_SIEVE_H_
