#ifndef POLYDISC_SEARCH_INTERNAL_JOINED_SETS_H_
#define POLYDISC_SEARCH_INTERNAL_JOINED_SETS_H_

#include <numeric>
#include <vector>

namespace polydisc::internal {

// The numbers below some count, in sets that are joined two at a time: a union-find. The solvers
// use it to tell which variables are tied together by terms.
class JoinedSets {
 public:
  explicit JoinedSets(int count) : leaders_(count) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
  }

  // The member that stands for the set.
  int Find(int i) {
    while (leaders_[i] != i) i = leaders_[i] = leaders_[leaders_[i]];
    return i;
  }

  // The member that stands for b's set goes on to stand for both.
  void Join(int a, int b) { leaders_[Find(a)] = Find(b); }

 private:
  std::vector<int> leaders_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_JOINED_SETS_H_
