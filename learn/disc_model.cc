#include "learn/disc_model.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/hull_feature.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::HullRadius;

size_t NodesListed(const DiscModel::Hull& hull) {
  if (hull.kind() == ColumnKind::kNumbers) return 2;
  if (hull.kind() == ColumnKind::kCategories) return hull.categories.size() + 1;
  return hull.hierarchy ? hull.nodes.size() : hull.discs.size();
}

absl::Status CheckOrdinaryHull(const DiscModel::Hull& hull) {
  if (std::ranges::count(hull.parents, 0) + 1 != std::ssize(hull.parents))
    return BadInput("a node of a column of numbers or categories is not under the root");
  if (std::ranges::adjacent_find(hull.categories, std::greater_equal()) != hull.categories.end())
    return BadInput("the categories of a column are not distinct and in order");
  if (!std::isfinite(hull.origin) || !std::isfinite(hull.unit))
    return BadInput("the origin or the unit of a column is not finite");
  return absl::OkStatus();
}

absl::Status CheckHull(const DiscModel::Hull& hull, int outputs) {
  const size_t n = hull.parents.size();
  if (n == 0 || hull.parents[0] != -1 || NodesListed(hull) != n ||
      hull.scores.size() != n * outputs) {
    return BadInput("the lists of a hull do not have matching lengths");
  }
  if (!std::ranges::all_of(hull.scores, [](double score) { return std::isfinite(score); }))
    return BadInput("a score is not finite");
  if (internal::IsOrdinary(hull)) return CheckOrdinaryHull(hull);
  if (hull.hierarchy && !hull.hierarchy->is_tree()) return BadInput("a hierarchy is not a tree");
  for (int i = 0; std::cmp_less(i, n); ++i) {
    const int parent = hull.parents[i];
    bool fits = i == 0 || (parent >= 0 && parent < i);
    if (hull.hierarchy) {
      const DigitTree& discs = hull.hierarchy->discs();
      fits = fits && hull.nodes[i] >= 0 && hull.nodes[i] < discs.size() &&
             (i == 0 || discs.Join(hull.nodes[i], hull.nodes[parent]) == hull.nodes[parent]);
    } else {
      const Disc& disc = hull.discs[i];
      fits = fits && disc.field() == hull.discs[0].field() && disc.radius().has_valuation() &&
             !disc.is_point() && (i == 0 || hull.discs[parent].Contains(disc));
    }
    if (!fits || (i > 0 && HullRadius(hull, i) <= HullRadius(hull, parent)))
      return BadInput("node ", i, " of a hull is not a disc inside its parent");
  }
  return absl::OkStatus();
}

}  // namespace

ColumnKind Feature::kind() const {
  if (hierarchy) return ColumnKind::kVertices;
  if (!numbers.empty()) return ColumnKind::kNumbers;
  if (!tags.empty()) return ColumnKind::kTags;
  return categories.empty() ? ColumnKind::kDiscs : ColumnKind::kCategories;
}

size_t Feature::size() const {
  if (kind() == ColumnKind::kNumbers) return numbers.size();
  if (kind() == ColumnKind::kCategories) return categories.size();
  if (kind() == ColumnKind::kTags) return tags.size();
  return hierarchy ? vertices.size() : discs.size();
}

Feature Feature::Subset(absl::Span<const int> rows) const {
  const auto pick = [&]<typename Value>(const std::vector<Value>& values) {
    std::vector<Value> picked;
    for (size_t i = 0; i < rows.size() && values.size() == size(); ++i)
      picked.push_back(values[rows[i]]);
    return picked;
  };
  return {pick(discs), hierarchy, pick(vertices), pick(numbers), pick(categories), pick(tags)};
}

ColumnKind DiscModel::Hull::kind() const {
  if (hierarchy) return ColumnKind::kVertices;
  if (unit != 0) return ColumnKind::kNumbers;
  return categories.empty() ? ColumnKind::kDiscs : ColumnKind::kCategories;
}

absl::StatusOr<DiscModel> DiscModel::Create(std::vector<Hull> hulls, int outputs) {
  if (hulls.empty() || outputs < 1) return BadInput("a model needs a column and an output");
  for (const Hull& hull : hulls) RETURN_IF_ERROR(CheckHull(hull, outputs));
  return DiscModel(std::move(hulls), outputs);
}

absl::StatusOr<std::vector<std::vector<double>>> DiscModel::Scores(
    absl::Span<const Feature> features) const {
  if (features.size() != hulls_.size())
    return BadInput("the model has ", hulls_.size(), " columns, not ", features.size());
  std::vector<std::vector<double>> scores(features[0].size(), std::vector<double>(outputs_));
  for (size_t j = 0; j < hulls_.size(); ++j) {
    if (features[j].size() != scores.size()) return BadInput("the columns have different lengths");
    const Hull& hull = hulls_[j];
    ASSIGN_OR_RETURN(const std::vector<internal::Exit> exits,
                     internal::FindExits(hull, features[j]));
    for (size_t i = 0; i < exits.size(); ++i) {
      const int node = exits[i].node;
      const double share = exits[i].share;
      const double* below = &hull.scores[static_cast<size_t>(node) * outputs_];
      const double* above =
          &hull.scores[static_cast<size_t>(std::max(hull.parents[node], 0)) * outputs_];
      for (int c = 0; c < outputs_; ++c) scores[i][c] += share * below[c] + (1 - share) * above[c];
    }
  }
  for (const std::vector<double>& row : scores) {
    if (!std::ranges::all_of(row, [](double score) { return std::isfinite(score); }))
      return BadInput("a score overflows, since a number is far outside those that were fitted");
  }
  return scores;
}

std::vector<double> DiscModel::Probabilities(absl::Span<const double> scores) {
  std::vector<double> probabilities;
  double total = 0;
  const double top = std::ranges::max(scores);
  for (const double score : scores) total += probabilities.emplace_back(std::exp(score - top));
  for (double& probability : probabilities) probability /= total;
  return probabilities;
}

absl::StatusOr<Objective> DiscModel::ToObjective(int output) const {
  if (output < 0 || output >= outputs_) return BadInput("the model has no output ", output);
  if (std::ranges::any_of(hulls_, internal::IsOrdinary))
    return BadInput("a column of real numbers or categories is no variable over K");
  const auto disc_of = [](const Hull& hull, int i) {
    return hull.hierarchy ? hull.hierarchy->discs().disc(hull.nodes[i]) : hull.discs[i];
  };
  const Field field = disc_of(hulls_[0], 0).field();
  Objective sum = Objective::Constant(field, 0);
  Rational terms;
  for (int j = 0; j < std::ssize(hulls_); ++j) {
    const Hull& hull = hulls_[j];
    const auto score = [&](int i) {
      return Rational::FromDouble(hull.scores[static_cast<size_t>(i) * outputs_ + output]);
    };
    sum = std::move(sum) + score(0);
    for (int i = 1; i < std::ssize(hull.parents); ++i) {
      const Disc disc = disc_of(hull, i);
      if (disc.field() != field) return BadInput("the columns are over different fields");
      const Rational& top = HullRadius(hull, hull.parents[i]);
      const Rational& bottom = HullRadius(hull, i);
      terms += (bottom - top) * field.ramification();
      if (terms > 100'000) return BadInput("the combination is past the limit of 100000 terms");
      const auto distance_to = [&](const Rational& v) {
        const Disc opposite = Disc::FromValuative(field, -disc.center(), v);
        return Objective::Abs(DiscPolynomial::FromTerms(
            field, {{Monomial::Of(j), Disc::Point(field, field.One())}, {{}, opposite}}));
      };
      for (Rational v = top; v < bottom; v += field.step()) {
        const Rational next = std::min(bottom, v + field.step());
        const Real height = Real::Power(field.base(), -v) - Real::Power(field.base(), -next);
        sum += (score(i) - score(hull.parents[i])) * (next - v) / (bottom - top) / height *
               (distance_to(v) - distance_to(next));
      }
    }
  }
  sum.set_dimension(static_cast<int>(hulls_.size()));
  return sum;
}

}  // namespace polydisc
