// Solves one system by the search of zero_search.h and the algebra of elimination.h, in turns.
//
// The search settles most systems in a few steps, where exact algebra would make huge numbers. But
// it can go on for ever near a singular solution, which algebra does not mind. Neither can tell in
// advance which is needed, so each turn gives both about the same work, and more than the last.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_SYSTEM_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_SYSTEM_SOLVER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "search/internal/equations/zero_search.h"

namespace polydisc::internal {

class SystemSolver {
 public:
  // The resources must outlive it.
  SystemSolver(System system, bool all, int precision, Resources& resources);

  // Takes a turn. Requires !is_over().
  void Advance();

  // Whether further turns would show nothing more.
  bool is_over() const { return over_; }

  const FoundZeros& result() const { return result_; }

 private:
  void TryAlgebra(bool search_is_over);
  bool IsSettled() const {
    return result_.complete || result_.infinite || (!all_ && !result_.solutions.empty());
  }

  System system_;
  bool all_;
  int precision_;
  Resources& resources_;
  int64_t tasks_ = 0;
  bool over_ = false;
  FoundZeros result_;
  std::unique_ptr<ZeroSearch> search_;

  // A search on the Groebner basis, if there is a curve of solutions in the algebraic closure. The
  // equations as given may have further ones at infinity, which the search cannot rule out.
  std::unique_ptr<ZeroSearch> closure_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_SYSTEM_SOLVER_H_
