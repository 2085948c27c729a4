// Lists the codewords of a linear code that have few non-zero entries.
//
// The code is given by its parity checks, as one column of digits for each position. A *codeword*
// is a combination of the columns that adds up to 0, and its *weight* is the number of columns that
// it uses. Over F_2, the columns (1,0), (0,1) and (1,1) have one codeword, of weight 3. Multiples
// of a codeword count as one.
//
// There are two methods, and the cheaper is taken.
//
// - Meeting in the middle, for small primes. The first half of a codeword is minus its second half.
// So
//   put the sum of every possible first half in a hash table, and look up every second half. Among
//   120 columns over F_3 that is 4 million steps for the codewords up to weight 6, not 10^11.
// - Elimination, whose cost does not grow with the field. Choose all but two columns of a codeword,
// and
//   take the other columns modulo those. The last two are then parallel, which a sort reveals.

#ifndef POLYDISC_SEARCH_INTERNAL_CODES_LIGHT_CODEWORDS_H_
#define POLYDISC_SEARCH_INTERNAL_CODES_LIGHT_CODEWORDS_H_

#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "field/residue_field.h"
#include "search/internal/budget.h"

namespace polydisc::internal {

struct ParityChecks {
  absl::Span<const Digit> column(int i) const {
    return absl::MakeConstSpan(digits).subspan(static_cast<size_t>(i) * checks, checks);
  }

  const ResidueField& field;
  int columns;
  int checks;
  std::vector<Digit> digits;  // The columns, end to end.
};

// The columns that a codeword uses, each with its coefficient.
using Codeword = std::vector<std::pair<int, Digit>>;

struct LightCodewords {
  std::vector<Codeword> codewords;

  // Whether these are all. If not, there is at least one, unless the time ran out.
  bool complete = true;
};

// The codewords of weight 1 to `weight`. Stops after about `most_codewords`.
LightCodewords ListLightCodewords(const ParityChecks& code, int weight, size_t most_codewords,
                                  const Budget& budget);

// Roughly the nanoseconds that this takes.
double ListingWork(const ResidueField& field, int columns, int checks, int weight);

// The two methods. The first requires that HalvesWork is finite.
LightCodewords ListByHalves(const ParityChecks& code, int weight, size_t most_codewords,
                            const Budget& budget);
double HalvesWork(const ResidueField& field, int columns, int weight);
LightCodewords ListByElimination(const ParityChecks& code, int weight, size_t most_codewords,
                                 const Budget& budget);

// The ways to choose k of n things, in floating point.
double Choices(double n, int k);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CODES_LIGHT_CODEWORDS_H_
