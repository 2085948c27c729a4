#include "tools/benchmarks/plain_descent.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/types/span.h"
#include "field/support/random.h"

namespace polydisc::tools {
namespace {

// The number that is nearest to some others, from their trie of digits.
class PlainMean {
 public:
  explicit PlainMean(int64_t p) : p_(p), inverse_(1 / static_cast<double>(p)), counts_(p) {}

  // Rounded down, without a division. Requires a number below 2^50 in size.
  int64_t Quotient(int64_t x) const {
    const auto quotient = static_cast<int64_t>((static_cast<double>(x) + 0.5) * inverse_);
    return quotient - (x < 0 ? 1 : 0);
  }

  double Size(int64_t x) const {
    double size = x == 0 ? 0 : 1;
    for (; x != 0 && Quotient(x) * p_ == x; x = Quotient(x)) size *= inverse_;
    return size;
  }

  // The mean and its loss. It skips each digit that too few numbers have to win, and changes them.
  std::pair<int64_t, double> Of(absl::Span<int64_t> numbers) {
    if (std::ranges::count(numbers, numbers[0]) == std::ssize(numbers)) return {numbers[0], 0};
    const auto digit = [this](int64_t x) { return x - Quotient(x) * p_; };
    int most = 0;
    const size_t first = digits_.size();
    for (const int64_t x : numbers) {
      const int64_t d = digit(x);
      if (counts_[d]++ == 0) digits_.emplace_back(d, 0);
      most = std::max(most, counts_[d]);
    }
    for (size_t k = first; k < digits_.size(); ++k)
      digits_[k].second = std::exchange(counts_[digits_[k].first], 0);
    const auto all = static_cast<double>(numbers.size());
    std::pair<int64_t, double> best = {0,
                                       all - most + (most - 1.0) / static_cast<double>(p_) + 1e-9};
    for (size_t k = first; k < digits_.size(); ++k) {
      const auto [d, count] = digits_[k];
      if (all - count >= best.second - 1e-12) continue;
      std::partition(numbers.begin(), numbers.end(),
                     [&, own = d](int64_t x) { return digit(x) == own; });
      const absl::Span<int64_t> branch = numbers.first(count);
      numbers.remove_prefix(count);
      for (int64_t& x : branch) x = Quotient(x);
      const auto [mean, loss] = Of(branch);
      const double whole = all - count + loss / static_cast<double>(p_);
      if (whole < best.second) best = {d + p_ * mean, whole};
    }
    digits_.resize(first);
    return best;
  }

 private:
  int64_t p_;
  double inverse_;
  std::vector<std::pair<int64_t, int>>
      digits_;  // Those of each call in progress, with their counts.
  std::vector<int> counts_;
};

}  // namespace

double PlainDescent(const std::vector<std::vector<int>>& rows, const std::vector<int64_t>& targets,
                    int columns, int64_t p, uint64_t seed) {
  std::vector<std::vector<int>> holders(columns + 1);  // The last is the intercept.
  for (int i = 0; i < std::ssize(rows); ++i) {
    for (const int j : rows[i]) holders[j].push_back(i);
    holders[columns].push_back(i);
  }
  PlainMean mean(p);
  std::vector<int64_t> residuals = targets;
  std::vector<int64_t> own;
  const auto improve = [&](int j) {
    own.clear();
    double before = 0;
    for (const int i : holders[j]) before += mean.Size(own.emplace_back(residuals[i]));
    if (before == 0) return false;
    const auto [step, after] = mean.Of(absl::MakeSpan(own));
    if (after >= before - 1e-9) return false;
    for (const int i : holders[j]) residuals[i] -= step;
    return true;
  };
  improve(columns);
  std::vector<int> order(columns + 1);
  std::iota(order.begin(), order.end(), 0);
  internal::Random(seed).Shuffle(order);
  while (std::ranges::count_if(order, improve) > 0) continue;
  double loss = 0;
  for (const int64_t residual : residuals) loss += mean.Size(residual);
  return loss;
}

}  // namespace polydisc::tools
