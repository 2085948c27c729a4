// Fits a TraitModel, and measures it on species that had no say in it.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/random.h"
#include "field/support/workers.h"
#include "learn/internal/input_gaps.h"
#include "learn/internal/trait_effects.h"
#include "learn/internal/trait_likelihood.h"
#include "learn/internal/twin_tips.h"
#include "learn/trait_model.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::TraitParts;

absl::StatusOr<internal::Scaling> ScalingOf(absl::Span<const double> values, bool is_log,
                                            const std::string& name) {
  std::vector<double> known;
  known.reserve(values.size());
  for (const double x : values) {
    if (std::abs(x) > 1e150) return BadInput("a number of ", name, " is past the limit of 10^150");
    if (is_log && x <= 0) return BadInput("the number ", x, " of ", name, " has no logarithm");
    if (!std::isnan(x)) known.push_back(is_log ? std::log(x) : x);
  }
  if (known.empty()) return BadInput(name, " has no value");
  const Eigen::Map<const Eigen::ArrayXd> array(known.data(), std::ssize(known));
  if (array.minCoeff() == array.maxCoeff()) return internal::Scaling{is_log, known[0], 1};
  const double mean = array.mean();
  return internal::Scaling{is_log, mean,
                           std::max(1e-150, std::sqrt((array - mean).square().mean()))};
}

// The work grows with the cube of the categories in all. Past a limit the rarest, of the columns
// that have most, count as an average one. Returns which columns lost some.
std::vector<bool> TakeCategories(absl::Span<const Feature> features, TraitParts& parts) {
  constexpr size_t kMostCategories = 600;
  std::vector<std::vector<std::pair<int, absl::string_view>>> counted(features.size());
  for (size_t j = 0; j < features.size(); ++j) {
    absl::flat_hash_map<absl::string_view, int> counts;
    for (const std::string& category : features[j].categories) counts[category] -= 1;
    counts.erase("");
    for (const auto& [category, count] : counts) counted[j].emplace_back(count, category);
    std::ranges::sort(counted[j]);
  }
  size_t most = kMostCategories;
  const auto total = [&] {
    size_t sum = 0;
    for (const auto& own : counted) sum += std::min(most, own.size());
    return sum;
  };
  while (most > 2 && total() > kMostCategories) --most;
  std::vector<bool> is_cut;
  for (size_t j = 0; j < features.size(); ++j) {
    is_cut.push_back(counted[j].size() > most);
    for (size_t k = 0; k < std::min(most, counted[j].size()); ++k)
      parts.columns[j].categories.emplace_back(counted[j][k].second);
    std::ranges::sort(parts.columns[j].categories);
  }
  return is_cut;
}

class TraitFitter {
 public:
  TraitFitter(TraitParts parts, std::vector<double> trait, std::vector<bool> is_cut,
              const TraitOptions& options)
      : parts_(std::move(parts)),
        trait_(std::move(trait)),
        is_cut_(std::move(is_cut)),
        options_(options),
        starts_(parts_.Starts()) {
    for (int i = 0; i < std::ssize(trait_); ++i) {
      if (!std::isnan(trait_[i])) all_.push_back(i);
    }
    SpanRows();
    internal::TraitRows rows = parts_.rows;
    rows.vertices = vertices_;
    filled_ = FillGaps(parts_, tree_, rows, rows);
    for (const int i : all_)
      filled_.design.numbers(filled_.design.numbers.rows() - 1, i) = trait_[i];
  }

  TraitFit Run(absl::Span<const std::string> names) && {
    ChooseGrowth();
    Solution whole = Solve(all_, nullptr);
    TraitFit fit{TraitModel(nullptr)};
    internal::DescribeEffects(parts_, names, whole.least, whole.without_effects, fit);
    fit.rows = static_cast<int>(all_.size());
    fit.species = whole.species;
    for (const int i : all_) {
      fit.rows_with_gaps += std::ranges::any_of(parts_.rows.numbers,
                                                [&](const auto& x) { return std::isnan(x[i]); }) ||
                                    std::ranges::any_of(parts_.rows.levels,
                                                        [&](const auto& x) {
                                                          return x[i] == internal::kMissingLevel;
                                                        })
                                ? 1
                                : 0;
    }
    Validate(whole, fit);
    Keep(whole, all_, parts_);
    const std::vector<internal::Normal> species = parts_.Species(tree_, vertices_);
    for (const int i : all_)
      fit.training_score +=
          (1 - std::pow(parts_.residuals[i] - species[vertices_[i]].mean, 2)) / fit.rows;
    DescribeShares(fit);
    if (!options_.keep_rows) parts_.ForgetRows();
    fit.model = TraitModel(std::make_shared<const TraitParts>(std::move(parts_)));
    return fit;
  }

 private:
  struct Solution {
    internal::LeastSquares least;
    internal::ShrunkEffects shrunk;
    std::vector<int> without_effects;  // Features.
    std::vector<double> doubts;        // Over the scale.
    int species = 0;
  };

  void SpanRows() {
    std::vector<int> none;
    vertices_ = parts_.rows.vertices;
    tree_ = parts_.Span(vertices_, none);
  }

  // A tree whose edges are all alike has no real lengths, and there a large group may have drifted
  // further than a small one. Such a power of its size must gain more than chance is likely to
  // give.
  void ChooseGrowth() {
    constexpr double kLeastGain = 4;
    if (!parts_.hierarchy || tree_.size() < 3 ||
        std::ranges::count(tree_.lengths, tree_.lengths[1]) + 1 != tree_.size())
      return;
    double best = Solve(all_, nullptr).least.deviance - kLeastGain;
    double chosen = 0;
    for (const double growth : {1, 2}) {
      parts_.growth = growth;
      SpanRows();
      const double deviance = Solve(all_, nullptr).least.deviance;
      if (deviance >= best) break;
      best = deviance;
      chosen = growth;
    }
    parts_.growth = chosen;
    SpanRows();
  }

  // The variances are found with the effects unshrunk, and then held. With `given`, its variances
  // and penalties are held too.
  Solution Solve(absl::Span<const int> rows, const Solution* given) const {
    const internal::Contrasts contrasts(tree_, vertices_, rows);
    Solution solution = given != nullptr ? *given : Solution();
    solution.species = contrasts.species();
    if (given != nullptr) {
      solution.least.products = contrasts.At(given->least.variances, filled_.design, given->doubts);
      solution.shrunk =
          Shrink(solution.least.products, contrasts.rows(), starts_, &given->shrunk.penalties);
      return solution;
    }
    const std::vector<int> columns =
        internal::ColumnsWithEffects(parts_, is_cut_, rows, solution.without_effects);
    // What a gap adds to a row's variance depends on the effects, so with gaps the fit is made
    // again.
    for (int round = 0; round < (filled_.gaps.empty() ? 1 : 3); ++round) {
      solution.doubts.resize(round > 0 ? trait_.size() : 0);
      for (int i = 0; i < std::ssize(solution.doubts); ++i)
        solution.doubts[i] = filled_.Doubt(i, {solution.shrunk.effects.data(),
                                               static_cast<size_t>(starts_.back())}) /
                             solution.least.scale;
      solution.least =
          FitLeastSquares(contrasts, filled_.design, columns, solution.doubts, options_.lambda);
      solution.shrunk = Shrink(solution.least.products, contrasts.rows(), starts_);
    }
    return solution;
  }

  // Sets what a model has from a fit to these rows.
  void Keep(const Solution& solution, absl::Span<const int> rows, TraitParts& parts) const {
    const auto& [least, shrunk, without_effects, doubts, species] = solution;
    const int levels = filled_.design.levels;
    const int reals = starts_.back() - levels;
    parts.effects.assign(shrunk.effects.begin(), shrunk.effects.end());
    const internal::Matrix covariance =
        least.scale * shrunk.inverse.bottomRightCorner(reals, reals);
    parts.covariance.assign(covariance.data(), covariance.data() + covariance.size());
    // Only a level's difference from the mean of its column is in doubt: the drift takes up the
    // rest.
    parts.level_variances.resize(levels);
    for (size_t g = 0; starts_[g] < levels; ++g) {
      const int size = starts_[g + 1] - starts_[g];
      const auto block = shrunk.inverse.block(starts_[g], starts_[g], size, size);
      const double mean = block.mean();
      for (int k = 0; k < size; ++k)
        parts.level_variances[starts_[g] + k] =
            least.scale * std::max(0.0, block(k, k) - 2 * block.col(k).mean() + mean);
    }
    parts.variances = {least.scale * least.variances.drift, least.scale * least.variances.species,
                       least.scale * least.variances.specimen};
    parts.freedom = std::max(1, least.freedom);
    parts.residuals.assign(trait_.size(), NAN);
    parts.doubts.assign(trait_.size(), 0);
    for (const int i : rows) {
      parts.residuals[i] = trait_[i] - filled_.Sum(i, parts.effects);
      parts.doubts[i] = filled_.Doubt(i, parts.effects);
    }
  }

  void Validate(const Solution& whole, TraitFit& fit) {
    // Past the first count, one fold has next to no say in the variances and penalties. Folds are
    // held out until they have the second.
    constexpr int kFewSpecies = 1000;
    constexpr int kEnoughHeldOut = 2000;
    constexpr size_t kMostErrors = 500;
    if (all_.size() < 2) return;
    std::vector<int> groups = all_;
    for (int& group : groups) group = whole.species > 1 ? vertices_[group] : group;
    const int count = whole.species > 1 ? whole.species : fit.rows;
    const std::vector<int> fold_of =
        internal::Random(options_.seed).FoldsOfGroups(groups, options_.folds);
    const int folds =
        std::min({options_.folds, count, (kEnoughHeldOut * options_.folds + count - 1) / count});
    std::vector<double> errors(trait_.size(), NAN);
    std::vector<double> sizes(trait_.size());
    internal::Workers(options_.threads).ForEach(folds, [&](size_t fold) {
      std::vector<int> fitted;
      std::vector<int> held_out;
      for (size_t k = 0; k < all_.size(); ++k)
        (std::cmp_equal(fold_of[k], fold) ? held_out : fitted).push_back(all_[k]);
      TraitParts own;
      const Solution solution = Solve(fitted, count > kFewSpecies ? &whole : nullptr);
      Keep(solution, fitted, own);
      const std::vector<internal::Normal> species = own.Species(tree_, vertices_);
      // A few rows can fit exactly, and then say nothing of the scale. So all are measured in one.
      const double scale = whole.least.scale * (1 + whole.least.variances.specimen) /
                           (solution.least.scale * (1 + solution.least.variances.specimen));
      for (const int i : held_out) {
        const auto [mean, variance] = species[vertices_[i]];
        errors[i] = trait_[i] - filled_.Sum(i, own.effects) - mean;
        sizes[i] = std::abs(errors[i]) / std::sqrt(scale * (variance + own.variances.specimen +
                                                            own.ErrorOfEffects(filled_.design, i)) +
                                                   filled_.Doubt(i, own.effects));
      }
    });
    double squares = 0;
    double of_trait = 0;
    std::vector<double> sorted;
    for (const int i : all_) {
      if (std::isnan(errors[i])) continue;
      squares += errors[i] * errors[i];
      of_trait += trait_[i] * trait_[i];
      sorted.push_back(std::min(sizes[i], 1e100));
    }
    fit.validated_score = 1 - squares / (of_trait > 0 ? of_trait : 1);
    std::ranges::sort(sorted);
    parts_.errors.resize(std::min(sorted.size(), kMostErrors));
    for (size_t i = 0; i < parts_.errors.size(); ++i)
      parts_.errors[i] = sorted[(2 * i + 1) * sorted.size() / (2 * parts_.errors.size())];
  }

  // Each part's variance among the rows, over the sum of them all. An edge counts as far as it
  // parts the rows.
  void DescribeShares(TraitFit& fit) const {
    const auto rows = static_cast<double>(all_.size());
    std::vector<double> below(tree_.size());
    for (const int i : all_) below[vertices_[i]] += 1 / rows;
    double of_tree = 0;
    for (int v = tree_.size(); v-- > 1;) {
      below[tree_.parents[v]] += below[v];
      of_tree += parts_.variances.drift * tree_.lengths[v] * below[v] * std::max(0.0, 1 - below[v]);
    }
    double total = parts_.variances.species + parts_.variances.specimen;
    // A few long edges may have drifted far less than they were free to.
    internal::Vector left(all_.size());
    for (int k = 0; k < left.size(); ++k) left[k] = parts_.residuals[all_[k]];
    of_tree = std::clamp((left.array() - left.mean()).square().mean() - total, 0.0, of_tree);

    size_t lists = 0;
    size_t reals = 0;
    for (const internal::TraitColumn& column : parts_.columns) {
      double share = of_tree;
      if (column.kind == ColumnKind::kNumbers)
        share = std::pow(parts_.effects[filled_.design.levels + reals++], 2);
      if (column.kind == ColumnKind::kCategories) {
        double mean = 0;
        share = 0;
        for (const int i : all_) {
          const int level = parts_.rows.levels[lists][i];
          const double effect = level < 0 ? 0 : parts_.effects[starts_[lists] + level];
          mean += effect / rows;
          share += effect * effect / rows;
        }
        share = std::max(0.0, share - mean * mean);
        ++lists;
      }
      total += fit.variance_shares.emplace_back(share);
    }
    for (double& share : fit.variance_shares) share /= total;
    const double edge =
        std::accumulate(tree_.lengths.begin(), tree_.lengths.end(), 0.0) / tree_.size();
    fit.regularization =
        std::clamp(parts_.variances.species / (parts_.variances.drift * edge + 1e-300), 1e-9, 1e9);
  }

  TraitParts parts_;
  std::vector<double> trait_;
  std::vector<bool> is_cut_;
  TraitOptions options_;
  std::vector<int> starts_;
  std::vector<int> all_;  // The rows with a trait.
  internal::ChainTree tree_;
  std::vector<int> vertices_;
  internal::FilledRows filled_;
};

}  // namespace

bool TakesTraitModel(absl::Span<const Feature> features) {
  const auto count = [&](ColumnKind kind) {
    return std::ranges::count(features, kind, &Feature::kind);
  };
  return count(ColumnKind::kDiscs) + count(ColumnKind::kTags) == 0 &&
         count(ColumnKind::kVertices) <= 1 && count(ColumnKind::kNumbers) <= kMaxTraitColumns &&
         count(ColumnKind::kCategories) <= kMaxTraitColumns &&
         std::ranges::all_of(features, [](const Feature& own) {
           return !own.hierarchy || own.hierarchy->is_tree();
         });
}

absl::StatusOr<TraitFit> FitTraitModel(absl::Span<const std::string> names,
                                       absl::Span<const Feature> features,
                                       absl::Span<const double> trait,
                                       const TraitOptions& options) {
  if (trait.empty() || features.empty())
    return BadInput("a fit needs a row and a column of inputs");
  if (names.size() != features.size()) return BadInput("each feature needs the name of its column");
  if (!TakesTraitModel(features))
    return BadInput(
        "this fit takes at most one tree, and up to 200 real and 200 categorical columns");
  if (options.lambda && !(*options.lambda >= 0 && *options.lambda <= 1))
    return BadInput("lambda must be from 0 to 1");
  RETURN_IF_ERROR(DiscFitOptions{.folds = options.folds}.Check());
  TraitParts parts;
  for (const int j : options.log_features) {
    if (j < 0 || j >= std::ssize(features) || features[j].kind() != ColumnKind::kNumbers)
      return BadInput("only a column of real numbers has a logarithm");
  }
  for (int j = 0; j < std::ssize(features); ++j) {
    if (features[j].size() != trait.size())
      return BadInput("a column has ", features[j].size(), " rows, and the targets have ",
                      trait.size());
    internal::TraitColumn& column =
        parts.columns.emplace_back(internal::TraitColumn{features[j].kind()});
    if (features[j].hierarchy) parts.hierarchy = features[j].hierarchy;
    if (column.kind != ColumnKind::kNumbers) continue;
    ASSIGN_OR_RETURN(column.scaling,
                     ScalingOf(features[j].numbers, std::ranges::count(options.log_features, j) > 0,
                               "'" + names[j] + "'"));
  }
  std::vector<bool> is_cut = TakeCategories(features, parts);
  for (size_t j = 0; j < features.size(); ++j) {
    if (parts.columns[j].kind == ColumnKind::kCategories && parts.columns[j].categories.empty())
      return BadInput("'", names[j], "' has no value");
  }
  ASSIGN_OR_RETURN(parts.rows, parts.Encode(features));
  if (!parts.hierarchy) std::iota(parts.rows.vertices.begin(), parts.rows.vertices.end(), 1);
  const internal::Twins twins =
      parts.hierarchy ? internal::FindTwins(parts.hierarchy->tree(), parts.rows.vertices, trait)
                      : internal::Twins();
  if (twins.example && options.lambda == 1) {
    const MetricTree& tree = parts.hierarchy->tree();
    return BadInput(tree.Describe(twins.example->first), " and ",
                    tree.Describe(twins.example->second),
                    " are at no distance, so with lambda 1 they cannot differ; keep one of them, "
                    "or let lambda be estimated");
  }
  std::vector<double> scaled(trait.begin(), trait.end());
  for (const int i : twins.copies) scaled[i] = NAN;
  ASSIGN_OR_RETURN(parts.trait, ScalingOf(scaled, options.log_trait, "the trait"));
  for (double& y : scaled)
    y = ((options.log_trait ? std::log(y) : y) - parts.trait.origin) / parts.trait.unit;
  const double deviation =
      std::ranges::any_of(scaled, [](double y) { return std::abs(y) > 0; }) ? parts.trait.unit : 0;
  TraitFit fit =
      TraitFitter(std::move(parts), std::move(scaled), std::move(is_cut), options).Run(names);
  fit.deviation = deviation;
  if (!twins.copies.empty())
    fit.notes.push_back(
        absl::StrCat("rows that repeat the trait of a tip at no distance, and were left out: ",
                     twins.copies.size()));
  return fit;
}

}  // namespace polydisc
