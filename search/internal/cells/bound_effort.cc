#include "search/internal/cells/bound_effort.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace polydisc::internal {
namespace {

// At first, elimination may take this many entries for each entry of the tables, and this many
// more.
constexpr double kEliminationForEntry = 16;
constexpr double kEliminationAtLeast = 4096;

// At the first level of effort a mini-bucket has this many entries, and at each next 8 times as
// many. An exact elimination may take as many as 512 such buckets. The last level takes about 200
// MB.
constexpr double kFirstBucket = 512;
constexpr double kGrowthOfEffort = 8;
constexpr double kBucketsForExact = 512;
constexpr double kMostForElimination = 1 << 24;

}  // namespace

double BoundEffort::EntriesInBucket() const {
  return level_ == 0 ? 0 : kFirstBucket * std::pow(kGrowthOfEffort, level_ - 1);
}

bool BoundEffort::FindBound(CellEstimate& estimate, int64_t& work) {
  const CostNetwork& network = estimate.network();
  const auto entries = static_cast<double>(network.entries.size() + network.unary.size());
  const double bucket = scale_ * EntriesInBucket();
  const double usual = scale_ * (kEliminationForEntry * entries + kEliminationAtLeast);
  was_exact_ = is_exact_;
  is_exact_ = estimate.Eliminate(std::max(usual, kBucketsForExact * bucket), work);
  if (is_exact_) return true;
  estimate.MoveCosts(work);
  // There is about one mini-bucket for each table.
  const double room = scale_ * kMostForElimination / static_cast<double>(network.tables.size());
  if (level_ > 0) estimate.UseMiniBuckets(std::min(bucket, room), work);
  return false;
}

bool BoundEffort::FallsShort(double gain, bool pays) {
  // A higher level makes every later round slower, so it must gain more.
  if (std::exchange(is_on_trial_, false) && !is_exact_ && gain <= level_ * level_) {
    --level_;
    Freeze();
  }
  return !is_exact_ && (gain < -1 || (was_exact_ && !pays));
}

bool BoundEffort::Raise() {
  if (is_exact_ || is_frozen_ || kBucketsForExact * EntriesInBucket() >= kMostForElimination)
    return false;
  ++level_;
  is_exact_ = was_exact_;  // The round is done again, and judged against the same one.
  return true;
}

}  // namespace polydisc::internal
