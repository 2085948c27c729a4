#include "search/internal/affine/isolated_origin.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/codes/light_codewords.h"

namespace polydisc::internal {
namespace {

constexpr double kMostSubsets = 50'000;
constexpr size_t kTrialGroups = 8;

// Finds the least weight that a non-zero point misses in a group of hyperplanes through 0.
class Group {
 public:
  Group(const ResidueField& field, const Hyperplanes& planes, size_t size)
      : field_(field),
        planes_(planes),
        size_(size),
        slopes_((planes.k + 1) * size * planes.k),
        weights_(size) {}

  Cost LeastLoss(absl::Span<const size_t> members) {
    for (size_t i = 0; i < size_; ++i) {
      std::copy_n(&planes_.digits[members[i] * (planes_.k + 1)], planes_.k, Slopes(planes_.k, i));
      weights_[i] = planes_.weights[members[i]];
    }
    least_ = kEndlessCost;
    Choose(planes_.k, 0, 0);
    return least_;
  }

 private:
  // Of a member, on the subspace of that dimension which the choices so far leave.
  Digit* Slopes(int dimension, size_t member) {
    return &slopes_[(dimension * size_ + member) * planes_.k];
  }

  // Tries every way for a non-zero point of the subspace to meet the members from `first` on. A
  // member that contains the whole subspace costs nothing. The point either lies on any other,
  // which takes a dimension off the subspace, or misses it and pays its weight. In dimension 1 it
  // must miss, since only 0 would be left.
  void Choose(int dimension, size_t first, Cost loss) {
    for (size_t i = first; i < size_ && loss < least_; ++i) {
      const Digit* cut = Slopes(dimension, i);
      const auto pivot = std::find_if(cut, cut + dimension, [](Digit d) { return d != 0; }) - cut;
      if (pivot == dimension) continue;
      if (dimension > 1) {
        for (size_t other = i + 1; other < size_; ++other) {
          const Digit* from = Slopes(dimension, other);
          Digit* to = Slopes(dimension - 1, other);
          for (int j = 0; j < dimension; ++j) {
            if (j != pivot)
              *to++ = field_.Subtract(field_.Multiply(from[j], cut[pivot]),
                                      field_.Multiply(from[pivot], cut[j]));
          }
        }
        Choose(dimension - 1, i + 1, loss);
      }
      loss += weights_[i];
    }
    least_ = std::min(least_, loss);
  }

  const ResidueField& field_;
  const Hyperplanes& planes_;
  size_t size_;
  std::vector<Digit> slopes_;
  std::vector<Cost> weights_;
  Cost least_ = 0;
};

// Whether groups show that every point but 0 pays the cutoff. The hyperplanes pass through 0.
bool IsIsolated(const ResidueField& field, const Hyperplanes& hyperplanes, Cost cutoff,
                const Budget& budget) {
  const size_t k = hyperplanes.k;
  std::vector<size_t> through(hyperplanes.weights.size());
  std::iota(through.begin(), through.end(), 0);
  const Cost weight =
      std::accumulate(hyperplanes.weights.begin(), hyperplanes.weights.end(), Cost{0});
  if (k < 2 || cutoff >= weight - weight / 20) return false;
  // Hyperplanes of similar weight go together. The cheapest point of a group tends to lie on its
  // heaviest members, so a heavy one among light ones would add little to the bound.
  Random(through.size()).Shuffle(through);
  std::ranges::stable_sort(through, std::greater(),
                           [&](size_t i) { return hyperplanes.weights[i]; });
  // To reach the cutoff, every point must miss this share of the weight. With equal weights, a
  // group in general position gives 1 - (k - 1) / size, which sets the first size to try. A size is
  // given up if its first few groups fall short.
  const double share = static_cast<double>(cutoff) / static_cast<double>(weight);
  for (auto size = static_cast<size_t>(std::ceil(static_cast<double>(k - 1) / (1 - share))) + 1;
       size <= through.size() &&
       Choices(static_cast<double>(size), hyperplanes.k - 1) <= kMostSubsets;
       size += 1 + size / 8) {
    Group group(field, hyperplanes, size);
    Cost loss = 0;
    double used = 0;
    for (size_t first = 0;
         first + size <= through.size() &&
         (first < kTrialGroups * size || static_cast<double>(loss) >= share * used);
         first += size) {
      const absl::Span<const size_t> members(&through[first], size);
      loss += group.LeastLoss(members);
      if (loss >= cutoff) return true;
      if (budget.OutOfTime()) return false;
      for (const size_t i : members) used += static_cast<double>(hyperplanes.weights[i]);
    }
  }
  return false;
}

}  // namespace

std::vector<int> IsolateOrigin(const ResidueField& field, const Hyperplanes& hyperplanes,
                               const ResidueSearchOptions& options, const Budget& budget) {
  const size_t width = hyperplanes.k + 1;
  std::vector<size_t> heavy;
  for (size_t i = 0; i < hyperplanes.weights.size(); ++i) {
    if (hyperplanes.digits[(i + 1) * width - 1] == 0 && hyperplanes.weights[i] > options.light)
      heavy.push_back(i);
  }
  std::vector<int> unknowns;
  for (int j = 0; j < hyperplanes.k; ++j) {
    if (std::ranges::any_of(heavy,
                            [&](size_t i) { return hyperplanes.digits[i * width + j] != 0; }))
      unknowns.push_back(j);
  }
  Hyperplanes through{static_cast<int>(unknowns.size()), {}, {}};
  for (const size_t i : heavy) {
    for (const int j : unknowns) through.digits.push_back(hyperplanes.digits[i * width + j]);
    through.digits.push_back(0);
    through.weights.push_back(hyperplanes.weights[i]);
  }
  if (!IsIsolated(field, through, options.cutoff, budget)) unknowns.clear();
  return unknowns;
}

}  // namespace polydisc::internal
