#include "search/internal/cells/bucket_bound.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// Counting a variable's neighbours stops at a table this large, so that a hub takes no longer than
// any other variable.
constexpr double kHugeTable = 1e12;

// The sum of some tables that share a variable, and the table that is left without that variable.
struct Bucket {
  Scope scope;  // The variable comes first.
  Scope inputs;
  int parent = -1;  // The bucket that takes what is left.
  size_t sum = 0;   // These two are places in one array of costs.
  size_t left = 0;
  size_t left_size = 0;

  absl::Span<const int> left_scope() const { return absl::MakeConstSpan(scope).subspan(1); }
};

// Chooses the order of the variables and their buckets, from the scopes alone. The next variable is
// always one that leaves the smallest table. The tables of the network keep their numbers, and
// those that the buckets leave come after them.
class Planner {
 public:
  explicit Planner(const CostNetwork& network)
      : network_(network),
        shared_(network.variables()),
        own_(network.variables()),
        is_taken_(network.tables.size()),
        scores_(network.variables()),
        stamps_(network.variables()) {
    buckets_.reserve(network.variables());
    for (int t = 0; t < std::ssize(network.tables); ++t) {
      for (const int i : network.tables[t].scope) shared_[i].push_back(t);
    }
    for (int i = 0; i < network.variables(); ++i) {
      if (network.size(i) > 1) Queue(i);
    }
  }

  std::optional<std::vector<Bucket>> Plan(double most_in_bucket, double most_entries) && {
    for (double entries = 0; !queue_.empty();) {
      const auto [score, variable] = queue_.top();
      queue_.pop();
      if (score != scores_[variable]) continue;
      scores_[variable] = -1;
      entries += score * network_.size(variable);
      if (entries > most_entries) return std::nullopt;
      Eliminate(variable, score * network_.size(variable) > most_in_bucket ? most_in_bucket : 0);
    }
    return std::move(buckets_);
  }

 private:
  absl::Span<const int> ScopeOf(int table) const {
    const auto given = static_cast<int>(network_.tables.size());
    return table < given ? network_.tables[table].scope : buckets_[table - given].left_scope();
  }

  void Queue(int variable) {
    double score = 1;
    stamps_[variable] = ++stamp_;
    Scope& tables = shared_[variable];
    for (size_t k = 0; k < tables.size() && score < kHugeTable;) {
      if (is_taken_[tables[k]]) {
        tables[k] = tables.back();
        tables.pop_back();
        continue;
      }
      for (const int i : ScopeOf(tables[k++])) {
        if (std::exchange(stamps_[i], stamp_) != stamp_) score *= network_.size(i);
      }
    }
    if (std::exchange(scores_[variable], score) != score) queue_.emplace(score, variable);
  }

  double EntriesWith(const Bucket& bucket, int table) const {
    auto entries = static_cast<double>(network_.Entries(bucket.scope));
    for (const int i : ScopeOf(table)) {
      if (std::ranges::count(bucket.scope, i) == 0) entries *= network_.size(i);
    }
    return entries;
  }

  Bucket& NewBucket(int variable) {
    buckets_.emplace_back().scope.push_back(variable);
    return buckets_.back();
  }

  // A limit of 0 keeps the bucket whole. Otherwise each table, from the largest down, joins the
  // first mini-bucket that has room for it.
  void Eliminate(int variable, double limit) {
    Scope tables;
    for (const int t : shared_[variable]) {
      if (!is_taken_[t]) tables.push_back(t);
      is_taken_[t] = true;
    }
    if (limit > 0) {
      std::ranges::sort(tables, std::greater(),
                        [&](int t) { return std::pair(network_.Entries(ScopeOf(t)), t); });
    }
    const size_t first = buckets_.size();
    NewBucket(variable).inputs = own_[variable];
    for (const int t : tables) {
      size_t b = first;
      while (limit > 0 && b < buckets_.size() && buckets_[b].scope.size() > 1 &&
             EntriesWith(buckets_[b], t) > limit)
        ++b;
      if (b == buckets_.size()) NewBucket(variable);
      buckets_[b].inputs.push_back(t);
      for (const int i : ScopeOf(t)) {
        if (std::ranges::count(buckets_[b].scope, i) == 0) buckets_[b].scope.push_back(i);
      }
    }
    for (size_t b = first; b < buckets_.size(); ++b) {
      const absl::Span<const int> left = buckets_[b].left_scope();
      for (const int i : left)
        (left.size() > 1 ? shared_ : own_)[i].push_back(static_cast<int>(is_taken_.size()));
      is_taken_.push_back(false);
    }
    for (size_t b = first; b < buckets_.size(); ++b) {
      for (const int i : buckets_[b].left_scope()) Queue(i);
    }
  }

  using Scored = std::pair<double, int>;

  const CostNetwork& network_;
  std::vector<Bucket> buckets_;

  // For each variable, the tables that it shares with others, and those that have it alone.
  std::vector<Scope> shared_;
  std::vector<Scope> own_;
  std::vector<char> is_taken_;

  // An item of the queue is out of date if it does not have its variable's score.
  std::vector<double> scores_;
  std::priority_queue<Scored, std::vector<Scored>, std::greater<>> queue_;
  std::vector<int> stamps_;
  int stamp_ = 0;
};

class Eliminator {
 public:
  Eliminator(const CostNetwork& network, std::vector<Bucket> buckets, int64_t& work)
      : network_(network),
        buckets_(std::move(buckets)),
        work_(work),
        strides_(network.variables()) {
    size_t size = 0;
    for (Bucket& bucket : buckets_) {
      bucket.left_size = network.Entries(bucket.left_scope());
      bucket.sum = size;
      bucket.left = size + bucket.left_size * network.size(bucket.scope[0]);
      size = bucket.left + bucket.left_size;
    }
    costs_.resize(size);
  }

  NetworkBound Run() {
    NetworkBound bound{0, std::vector<int64_t>(network_.unary.size(), INT64_MIN),
                       std::vector<int>(network_.variables())};
    for (size_t first = 0, last = 0; first < buckets_.size(); first = last) {
      while (last < buckets_.size() && buckets_[last].scope[0] == buckets_[first].scope[0]) ++last;
      bound.least += Forward(first, last);
    }
    for (int i = 0; i < network_.variables(); ++i) {
      if (network_.size(i) == 1) bound.least += network_.unary[network_.starts[i]];
    }
    for (size_t last = buckets_.size(), first = last; last > 0; last = first) {
      while (first > 0 && buckets_[first - 1].scope[0] == buckets_[last - 1].scope[0]) --first;
      Backward(first, last, bound);
    }
    for (int64_t& marginal : bound.marginals) marginal = std::max(marginal, bound.least);
    return bound;
  }

 private:
  using Values = absl::InlinedVector<int64_t, 32>;

  // Calls visit(i, j) for each entry i of a table on `whole`, with the entry j that agrees with it
  // in a table on `some` of those variables.
  template <typename Visit>
  void Pair(absl::Span<const int> whole, absl::Span<const int> some, const Visit& visit) {
    constexpr size_t kInnerLoop = 128;
    int stride = 1;
    for (size_t k = some.size(); k-- > 0; stride *= network_.size(some[k]))
      strides_[some[k]] = stride;
    inner_.assign(1, 0);
    outer_.assign(1, 0);
    for (size_t k = whole.size(); k-- > 0;) {
      std::vector<int>& places = inner_.size() < kInnerLoop ? inner_ : outer_;
      const size_t old = places.size();
      const int step = std::exchange(strides_[whole[k]], 0);
      places.resize(old * network_.size(whole[k]));
      for (size_t j = old; j < places.size(); ++j) places[j] = places[j - old] + step;
    }
    size_t i = 0;
    for (const int base : outer_) {
      for (const int j : inner_) visit(i++, base + j);
    }
    work_ += static_cast<int64_t>(i);
  }

  // The entries of a bucket's sum that have one value of its variable.
  absl::Span<int64_t> Row(const Bucket& bucket, size_t value) {
    return {&costs_[bucket.sum + value * bucket.left_size], bucket.left_size};
  }

  void AddInputs(size_t b) {
    const Bucket& bucket = buckets_[b];
    int64_t* const sum = &costs_[bucket.sum];
    for (const size_t t : bucket.inputs) {
      Bucket* const child =
          t < network_.tables.size() ? nullptr : &buckets_[t - network_.tables.size()];
      if (child != nullptr) child->parent = static_cast<int>(b);
      const int64_t* const from =
          child != nullptr ? &costs_[child->left] : &network_.entries[network_.tables[t].start];
      Pair(bucket.scope, child != nullptr ? child->left_scope() : network_.tables[t].scope,
           [=](size_t i, int j) { sum[i] += from[j]; });
    }
  }

  // Eliminates the variable of these buckets. Returns what they leave that has no variable.
  int64_t Forward(size_t first, size_t last) {
    const int variable = buckets_[first].scope[0];
    for (size_t b = first; b < last; ++b) AddInputs(b);
    for (int a = 0; a < network_.size(variable); ++a) {
      // The amounts that are added for one value come to its own cost, so no choice changes cost.
      int64_t total = network_.unary[network_.starts[variable] + a];
      Values least(last - first);
      for (size_t b = first; b < last && last - first > 1; ++b)
        total += least[b - first] = std::ranges::min(Row(buckets_[b], a));
      for (size_t b = first; b < last; ++b) {
        const int64_t share = b + 1 == last ? total : total / static_cast<int64_t>(last - b);
        total -= share;
        const int64_t change = share - least[b - first];
        int64_t* left = &costs_[buckets_[b].left];
        for (int64_t& entry : Row(buckets_[b], a)) {
          entry += change;
          *left = a == 0 ? entry : std::min(*left, entry);
          ++left;
        }
      }
    }
    return buckets_[first].scope.size() == 1 ? costs_[buckets_[first].left] : 0;
  }

  // Adds to each entry of these sums the least that the rest of the network costs with it. The
  // parent's sum has had that done, and includes what this bucket left, which is taken off again.
  void Backward(size_t first, size_t last, NetworkBound& bound) {
    const int variable = buckets_[first].scope[0];
    Values scores(network_.size(variable));
    for (size_t b = first; b < last; ++b) {
      const Bucket& bucket = buckets_[b];
      rest_.assign(bucket.left_size, bucket.parent < 0 ? bound.least : INT64_MAX);
      int64_t* const rest = rest_.data();
      if (bucket.parent >= 0) {
        const int64_t* const from = &costs_[buckets_[bucket.parent].sum];
        Pair(buckets_[bucket.parent].scope, bucket.left_scope(),
             [=](size_t i, int j) { rest[j] = std::min(rest[j], from[i]); });
      }
      for (size_t j = 0; j < rest_.size(); ++j) rest[j] -= costs_[bucket.left + j];
      const size_t chosen = network_.Index(bucket.left_scope(), bound.choice);
      for (size_t a = 0; a < scores.size(); ++a) {
        const absl::Span<int64_t> row = Row(bucket, a);
        scores[a] += row[chosen];
        int64_t least = INT64_MAX;
        for (size_t j = 0; j < row.size(); ++j) least = std::min(least, row[j] += rest[j]);
        int64_t& marginal = bound.marginals[network_.starts[variable] + a];
        marginal = std::max(marginal, least);
      }
    }
    bound.choice[variable] = static_cast<int>(std::ranges::min_element(scores) - scores.begin());
  }

  const CostNetwork& network_;
  std::vector<Bucket> buckets_;
  int64_t& work_;
  std::vector<int64_t> costs_;

  // Scratch space. The strides are 0 between calls of Pair.
  std::vector<int> strides_;
  std::vector<int> inner_;
  std::vector<int> outer_;
  std::vector<int64_t> rest_;
};

}  // namespace

std::optional<NetworkBound> EliminateExactly(const CostNetwork& network, double most_entries,
                                             int64_t& work) {
  std::optional<std::vector<Bucket>> buckets = Planner(network).Plan(HUGE_VAL, most_entries);
  if (!buckets) return std::nullopt;
  return Eliminator(network, *std::move(buckets), work).Run();
}

NetworkBound EliminateInMiniBuckets(const CostNetwork& network, double most_in_bucket,
                                    int64_t& work) {
  return Eliminator(network, *Planner(network).Plan(most_in_bucket, HUGE_VAL), work).Run();
}

}  // namespace polydisc::internal
