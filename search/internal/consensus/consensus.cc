// How much to try is decided from estimates of work, never from the clock. So a seed gives the same
// answer on any machine and with any number of threads, and a longer time limit buys a longer try.

#include "search/internal/consensus/consensus.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "field/support/random.h"
#include "search/internal/codes/light_codewords.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/consensus/plane_bound.h"

namespace polydisc::internal {
namespace {

// Work is in nanoseconds. The benchmarks `Work` print these estimates beside the measured times.

// One step of an elimination on exact numbers, of which a search makes rows * n^2 at the least.
constexpr double kWorkOfExactStep = 200;

// A choice of digits takes about a nanosecond, and one more for each this many rows.
constexpr double kRowsInNanosecond = 64;

// The shares of the time limit that may go into finding the plane, and into groups. What is left is
// for branch and bound.
constexpr double kShareForPlane = 0.25;
constexpr double kShareForGroups = 0.5;

// A distance is tried if it should give this much of the bound that is needed, since groups often
// come out a little better than the forecast.
constexpr double kLeastProspect = 0.95;

// A proof is given up if the search should take this many times the time limit. The estimate is
// mostly low, so this is only to be sure.
constexpr double kHopeless = 8;

// IsDense asks for this many groups, and lets each have this many more rows than a random one.
constexpr int kGroupsToTry = 8;
constexpr int kSpareRowsInGroup = 8;

// Tries the distances that should close the gap, while they are within the allowance. If there is
// none, a quarter of the allowance goes into the best bound that it buys.
void RaiseBound(const ReducedProblem& reduced, const PlaneBound& plane, double allowance,
                Certificate& certificate, Resources& resources) {
  int cheap = 1;
  bool tried = false;
  for (int distance = 1; distance <= kLargestDistance && !resources.budget.Exhausted();
       ++distance) {
    const double work = GroupingWork(reduced, distance);
    if (work > allowance && distance > 2) break;
    if (work <= allowance / 4 || distance == 2) cheap = distance;
    if (plane.Prospect(distance) < kLeastProspect) continue;
    Real bound = plane.Prove(distance);
    const bool rose = !std::exchange(tried, true) || bound > certificate.lower_bound;
    certificate.lower_bound = std::max(certificate.lower_bound, bound);
    if (bound == certificate.loss || !rose) return;
    if (resources.report && resources.budget.TimeToReport()) resources.report(certificate);
    allowance -= work;
  }
  if (!tried) certificate.lower_bound = plane.Prove(cheap);
}

// Whether the rows are like random ones, for which SearchWork holds. Sparse rows are not, and can
// be far easier. With few rows in each unknown, they make few groups of distance 2.
bool IsDense(const ReducedProblem& reduced, Resources& resources) {
  const ResidueRows digits = reduced.Digits();
  const int size = GroupForecast::For(digits.field, digits.unknowns, 2).size;
  std::vector<int> order = reduced.sloped_rows();
  const std::vector<int> rows = Random(resources.seed).Sample(order, kGroupsToTry * size);
  size_t grouped = 0;
  for (const RowGroup& group : GroupRows(digits, rows, 2, resources.workers, resources.budget))
    grouped += group.distance == 2 && std::ssize(group.rows) < size + kSpareRowsInGroup ? 1 : 0;
  return grouped > 0 && 2 * grouped >= rows.size() / size;
}

}  // namespace

// Such digits miss at most that share of some set of n rows, and the search goes through the ways
// to do so, or else through all q^n digits.
double SearchWork(const ReducedProblem& reduced, double share) {
  const int n = reduced.unknowns();
  const auto rows = static_cast<double>(reduced.sloped_rows().size());
  const double exact_steps = kWorkOfExactStep * rows * n * n;
  if (n <= kFewUnknowns) return exact_steps;
  const auto q = static_cast<double>(reduced.Digits().field.size());
  const int misses = static_cast<int>(std::min(share, 1.0) * n);
  double points = 0;
  for (int k = 0; k <= misses; ++k)
    points += rows / n * Choices(n, k) * std::min(std::pow(q - 1, k), Choices(rows - n, k));
  points =
      std::min({points, std::pow(q, n), Choices(rows, std::min(n, static_cast<int>(rows) - n))});
  constexpr double kEndless = 1e200;  // It keeps the product finite.
  return exact_steps + std::min(points, kEndless) * (1 + rows / kRowsInNanosecond);
}

double GroupingWork(const ReducedProblem& reduced, int distance) {
  const GroupForecast forecast =
      GroupForecast::For(reduced.Digits().field, reduced.unknowns() + 1, distance);
  return forecast.work *
         std::max(1.0, static_cast<double>(reduced.sloped_rows().size()) / forecast.size);
}

bool SuitsConsensus(const AffineProblem& problem) {
  // With few unknowns, branch and bound is the quicker until its passes over the rows are long.
  constexpr int kFewestUnknowns = 3;
  constexpr int kLongTable = 1000;
  return problem.unknowns() > kFewUnknowns ||
         (problem.unknowns() >= kFewestUnknowns && problem.rows() >= kLongTable);
}

std::optional<Consensus> SeekConsensus(const ReducedProblem& reduced, Resources& resources) {
  const AffineProblem& problem = reduced.problem();
  for (int kind = 1; kind < problem.kinds().size(); ++kind) {
    if (problem.kinds().power(kind) != problem.kinds().power(0)) return std::nullopt;
  }
  Budget& budget = resources.budget;
  const std::vector<Element> point = FindPlane(
      reduced, std::min(kShareForPlane * budget.nanoseconds(), SearchWork(reduced, 1)), resources);
  const std::optional<PlaneBound> plane =
      PlaneBound::At(reduced, RowCosts::OfTerms(reduced), point, resources);
  if (!plane) return std::nullopt;
  Consensus consensus{{reduced.change().At(point), plane->loss(), 0}, reduced.unknowns(), ""};
  if (resources.report && budget.TimeToReport()) resources.report(consensus.certificate);

  const double search = SearchWork(reduced, plane->ShareToMiss());
  const double allowance = std::min(kShareForGroups * budget.nanoseconds(), search);
  RaiseBound(reduced, *plane, allowance, consensus.certificate, resources);
  if (consensus.certificate.lower_bound < plane->loss() && reduced.unknowns() > kFewUnknowns &&
      search > kHopeless * budget.nanoseconds() && IsDense(reduced, resources)) {
    double least = search;
    for (int distance = 1; distance <= kLargestDistance; ++distance) {
      if (const double work = GroupingWork(reduced, distance);
          work > allowance && plane->Prospect(distance) >= 1)
        least = std::min(least, work);
    }
    consensus.hopeless =
        absl::StrFormat("with this much noise in %d unknowns, a proof would take about 10^%.0f s",
                        reduced.unknowns(), std::ceil(std::log10(least) - 9));
  }
  return consensus;
}

}  // namespace polydisc::internal
