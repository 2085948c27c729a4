// What Solve (solve.h) returns.

#ifndef POLYDISC_SEARCH_SOLUTION_H_
#define POLYDISC_SEARCH_SOLUTION_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "geometry/polydisc.h"

namespace polydisc {

// A polydisc that is proven to hold a solution in K^n. If coefficients are discs, it holds one for
// every choice of them.
struct Solution {
  enum class Proof {
    kExactPoint,   // The polydisc is a point, and the equations hold there.
    kHensel,       // Hensel's lemma applies on the polydisc.
    kElimination,  // The coordinates are polynomials in a simple root of one polynomial.
  };

  Polydisc polydisc;
  Proof proof = Proof::kExactPoint;

  // For kHensel: the variables that the lemma solves for while the others keep their centres, and
  // the valuation of the determinant of the derivatives by those, which is called the Jacobian.
  std::vector<int> unknowns = {};
  Rational jacobian_valuation = 0;

  // For kHensel: whether it was applied to other equations, whose solutions solve the given ones.
  // Those are their factors, or combinations that leave out what is said twice.
  bool rewritten = false;
};

struct Solutions {
  // Whether there is a solution. False is proven over all of the region. Empty if undecided.
  std::optional<bool> soluble;

  // One if `soluble`. With SolveOptions::all, as many as were found. They are disjoint.
  std::vector<Solution> solutions;

  // Whether each polydisc holds just one solution, and there is no other. It is decided with
  // SolveOptions::all, and is also true if there is no solution.
  bool complete = false;

  // Why `soluble` is empty, or with SolveOptions::all why `complete` is false.
  std::string stopped_by;

  // The parts of the region that the search looked at.
  int64_t parts = 0;

  // A few lines for a person, or one that leaves out the reasons. The names are the variables'.
  std::string BriefReport(const std::vector<std::string>& variables = {}) const;
  std::string OneLine(const std::vector<std::string>& variables = {}) const;
};

// "exact_point", "hensel" or "elimination".
absl::string_view ProofName(Solution::Proof proof);

// One line that says why the polydisc holds a solution. The names are those of the variables.
std::string Reason(const Solution& solution, const std::vector<std::string>& variables = {});

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_SOLUTION_H_
