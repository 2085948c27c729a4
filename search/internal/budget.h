// The limits of a search: time, memory, and nodes, which are the steps that a solver counts.

#ifndef POLYDISC_SEARCH_INTERNAL_BUDGET_H_
#define POLYDISC_SEARCH_INTERNAL_BUDGET_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "field/support/clock.h"
#include "search/internal/ledger.h"
#include "search/options.h"

namespace polydisc::internal {

inline constexpr int kMaxPrecision = 100'000;

// The time limit of a proof, unless the caller gives one.
inline constexpr double kDefaultSeconds = 20;

// Fails for a field that cannot be searched, a start that does not fit, or an option out of range.
absl::Status CheckSearch(const Field& field, int dimension, const MinimizeOptions& options);

// Counts a run's nodes against its limits. Only OutOfTime may be called from several threads.
class Budget {
 public:
  explicit Budget(const Limits& limits, std::optional<double> default_seconds = std::nullopt);

  // Calls use(share) with a budget of at most that many of this one's nodes, and the same time.
  template <typename Use>
  void Lend(int64_t nodes, const Use& use) {
    Budget share = *this;
    share.limits_.checkpoint = nullptr;
    share.limits_.nodes = nodes_ + std::min(nodes, nodes_left());
    use(share);
    nodes_ = share.nodes_;
  }

  // The same with at most this fraction of the whole time limit, which its plans go by too.
  template <typename Use>
  void LendTime(double fraction, const Use& use) {
    Budget share = *this;
    share.limits_.checkpoint = nullptr;
    share.planned_ *= fraction;
    if (limits_.seconds)
      share.limits_.seconds = std::min(*limits_.seconds, Elapsed() + share.planned_ + reserved_);
    use(share);
    nodes_ = share.nodes_;
  }

  // The same with half of the nodes and half of the time that are left.
  template <typename Use>
  void LendHalf(const Use& use) {
    Lend(nodes_left() / 2, [&](Budget& share) {
      if (limits_.seconds) share.limits_.seconds = (*limits_.seconds + Elapsed() + reserved_) / 2;
      use(share);
    });
  }

  // A budget that ends when this one does, or that long from now if this one has ended.
  Budget WithGrace(double seconds) const {
    return OutOfTime() ? Budget({.seconds = seconds}) : *this;
  }

  // The limits for the next of some runs that share what is left of the time equally.
  Limits ForOneOf(size_t runs) const;

  // Ends the run this much sooner, which leaves time for the work that follows it.
  void Reserve(double seconds) { reserved_ = seconds; }

  double Elapsed() const { return WallSeconds() - start_; }

  // The whole time limit, for weighing estimates of work against.
  double nanoseconds() const { return 1e9 * planned_; }

  void Spend(int64_t nodes = 1) { nodes_ += nodes; }
  int64_t nodes() const { return nodes_; }
  int64_t nodes_left() const { return limits_.nodes.value_or(INT64_MAX) - nodes_; }
  int64_t memory_bytes() const { return limits_.memory_bytes; }

  // Where a long search is recorded, or null. No share of a budget has it.
  Ledger* ledger() const { return limits_.checkpoint; }

  // Whether other processes share the search. A gap that is left open is then no reason to go on.
  bool is_shard() const { return ledger() != nullptr && ledger()->is_shared(); }

  // Whether the time is up or the caller has asked to stop.
  bool OutOfTime() const;

  // Whether any limit has been reached. Once it has, this stays true.
  bool Exhausted();

  // Ends the run for a reason of the caller's.
  void Stop(const std::string& reason);

  // Says why one problem was left open. The run goes on with any others.
  void GiveUp(std::string reason) { given_up_ = std::move(reason); }

  // Empty until the run is stopped or gives up.
  const std::string& stopped_by() const { return stopped_by_.empty() ? given_up_ : stopped_by_; }

  // True about ten times a second.
  bool TimeToReport();

 private:
  Limits limits_;
  double start_;
  double planned_;
  double reserved_ = 0;
  int64_t nodes_ = 0;
  double next_report_ = 0.1;
  std::string stopped_by_;
  std::string given_up_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_BUDGET_H_
