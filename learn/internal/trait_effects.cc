#include "learn/internal/trait_effects.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "learn/internal/trait_variance.h"

namespace polydisc::internal {
namespace {

// For each feature, where it starts in the design. That of the hierarchy means nothing.
std::vector<int> FirstColumns(const TraitParts& parts) {
  const std::vector<int> starts = parts.Starts();
  std::vector<int> firsts;
  size_t lists = 0;
  size_t reals = parts.rows.levels.size();
  firsts.reserve(parts.columns.size());
  for (const TraitColumn& column : parts.columns)
    firsts.push_back(starts[column.kind == ColumnKind::kCategories ? lists++
                            : column.kind == ColumnKind::kNumbers  ? reals++
                                                                   : 0]);
  return firsts;
}

std::string ListOfNames(const std::vector<std::string>& names) {
  constexpr size_t kShown = 5;
  return absl::StrCat(
      "'", absl::StrJoin(absl::MakeSpan(names).subspan(0, kShown), "', '"), "'",
      names.size() > kShown ? absl::StrCat(" and ", names.size() - kShown, " more") : "");
}

}  // namespace

std::vector<int> ColumnsWithEffects(const TraitParts& parts, const std::vector<bool>& is_cut,
                                    absl::Span<const int> rows, std::vector<int>& without) {
  constexpr size_t kLeftOver = 3;  // One of them is for the intercept.
  const std::vector<int> firsts = FirstColumns(parts);
  std::vector<std::vector<int>> own(parts.columns.size());
  size_t count = 0;
  for (size_t j = 0, lists = 0; j < own.size(); count += own[j++].size()) {
    if (parts.columns[j].kind == ColumnKind::kNumbers) own[j] = {firsts[j]};
    if (parts.columns[j].kind != ColumnKind::kCategories) continue;
    std::vector<bool> is_seen(parts.columns[j].categories.size());
    const std::vector<int>& levels = parts.rows.levels[lists++];
    for (const int i : rows) {
      if (levels[i] >= 0) is_seen[levels[i]] = true;
    }
    for (int k = 0, seen = 0; k < std::ssize(is_seen) && !is_cut[j]; ++k) {
      if (is_seen[k] && seen++ > 0) own[j].push_back(firsts[j] + k);
    }
    if (is_cut[j]) without.push_back(static_cast<int>(j));
  }
  while (count > 0 && count + kLeftOver > rows.size()) {
    const auto widest =
        std::ranges::max_element(own.rbegin(), own.rend(), {}, &std::vector<int>::size);
    without.push_back(static_cast<int>(own.rend() - widest - 1));
    count -= std::exchange(*widest, {}).size();
  }
  std::vector<int> columns;
  for (const std::vector<int>& some : own) columns.insert(columns.end(), some.begin(), some.end());
  return columns;
}

void DescribeEffects(const TraitParts& parts, absl::Span<const std::string> names,
                     const LeastSquares& least, absl::Span<const int> without, TraitFit& fit) {
  const double unit = parts.trait.unit;
  const int freedom = std::max(1, least.freedom);
  const double reach = StudentWithin(freedom, 0.95);
  const auto add = [&](const std::string& name, int feature, double estimate, double variance) {
    const double error = std::sqrt(least.scale * variance);
    fit.effects.push_back({name,
                           feature,
                           estimate,
                           error,
                           {estimate - reach * error, estimate + reach * error},
                           StudentBeyond(freedom, estimate / (error + 1e-300))});
  };
  const Matrix inverse = least.Inverse();
  const std::vector<int> firsts = FirstColumns(parts);
  // The intercept is the value at the root, for inputs of 0. This is how far that is from the
  // inputs of the root itself.
  Vector away = -least.products.root(least.columns);
  add("intercept", -1, 0, 0);
  fit.log_likelihood = -least.deviance / 2 - least.freedom * std::log(unit);
  std::vector<std::string> explained;
  std::vector<std::string> too_many;
  for (int j = 0, k = 0; j < std::ssize(parts.columns); ++j) {
    const auto& [kind, scaling, categories] = parts.columns[j];
    const std::string name = scaling.is_log ? "log(" + names[j] + ")" : names[j];
    if (kind == ColumnKind::kVertices) continue;
    if (std::ranges::count(without, j) > 0) {
      too_many.push_back(name);
      continue;
    }
    for (int level = kind == ColumnKind::kNumbers ? 0 : 1;
         level < std::max<int64_t>(1, std::ssize(categories)); ++level) {
      const std::string whole = categories.empty() ? name : name + "=" + categories[level];
      if (k == std::ssize(least.columns) || least.columns[k] != firsts[j] + level) {
        explained.push_back(whole);
        continue;
      }
      const double factor = unit / scaling.unit;
      add(whole, j, least.effects[k] * factor, inverse(k, k) * factor * factor);
      fit.log_likelihood -= std::log(scaling.unit);
      away[k++] -= scaling.origin / scaling.unit;
    }
  }
  add("intercept", -1,
      parts.trait.origin + unit * (least.products.root.tail(1)[0] + away.dot(least.effects)),
      unit * unit * (least.products.root_variance + away.dot(inverse * away)));
  fit.effects[0] = fit.effects.back();
  fit.effects.pop_back();
  if (least.freedom < 1) fit.effects.clear();
  if (!explained.empty())
    fit.notes.push_back("no effect can be told from those before it for " + ListOfNames(explained));
  if (!too_many.empty())
    fit.notes.push_back(
        "there are too many effects for the rows or past the limit, so those of " +
        ListOfNames(too_many) +
        " are neither reported nor allowed for in the others. Predictions use them, shrunk");
  const double scale = least.scale * unit * unit;
  fit.lambda = least.lambda;
  fit.drift = scale * least.variances.drift;
  fit.noise = least.lambda == 1 ? 0 : scale * least.variances.species;
  if (least.variances.specimen > 0) fit.specimens = scale * least.variances.specimen;
  fit.degrees_of_freedom = least.freedom;
  fit.process = least.lambda == 0   ? "noise alone"
                : least.lambda == 1 ? "Brownian motion"
                                    : "Brownian motion with noise";
  if (parts.growth > 0)
    absl::StrAppend(&fit.process, ", on lengths times the leaves below to the power ",
                    parts.growth);
}

}  // namespace polydisc::internal
