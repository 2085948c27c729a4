#include "learn/internal/mixed_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/types/span.h"
#include "learn/internal/matrices.h"

namespace polydisc::internal {
namespace {

// The columns that are trees, and the places of the others in a row of Z. The trait comes last.
struct Layout {
  explicit Layout(const ScoreProblem& problem) {
    constexpr int kMostCategories = 50;
    for (size_t j = 0; j < problem.kinds.size(); ++j) {
      const int edges = static_cast<int>(problem.variants[0][j].parents.size()) - 1;
      if (problem.kinds[j] == ColumnKind::kNumbers ||
          (problem.kinds[j] == ColumnKind::kCategories && edges <= kMostCategories)) {
        covariates.push_back({j, width, edges});
        width += edges;
      } else {
        trees.push_back(j);
      }
    }
  }

  struct Covariate {
    size_t column;
    int start;
    int size;
  };
  std::vector<size_t> trees;
  std::vector<Covariate> covariates;
  int width = 0;
};

// The best covariates for one penalty on the tree.
struct Estimate {
  double deviance = HUGE_VAL;  // -2 log likelihood, up to a constant.
  double penalty = 1;
  Vector effects;
  Vector penalties;  // Of each effect.
};

class MixedModel {
 public:
  MixedModel(const ScoreProblem& problem, absl::Span<const int> rows)
      : problem_(problem),
        layout_(problem),
        rows_(static_cast<double>(rows.size())),
        root_only_{{-1}, {0}, std::vector<int>(problem.targets[0].size())} {
    const SmoothingTree& tree = Tree(0);
    const int width = layout_.width;
    counts_.resize(tree.parents.size());
    sums_ = Matrix::Zero(width + 1, std::ssize(tree.parents));
    products_ = Matrix::Zero(width + 1, width + 1);
    Vector z(width + 1);
    for (const int row : rows) {
      z.setZero();
      for (const Layout::Covariate& covariate : layout_.covariates) {
        const SmoothingTree& column = problem.variants[0][covariate.column];
        z[covariate.start + column.rows[row] - 1] = column.shares.empty() ? 1 : column.shares[row];
      }
      z[width] = problem.targets[0][row];
      ++counts_[tree.rows[row]];
      sums_.col(tree.rows[row]) += z;
      products_.noalias() += z * z.transpose();
    }
  }

  ScoreSolution Fit() {
    // A later variant must gain this much, which chance alone seldom gives it.
    constexpr double kGain = 4;
    Estimate best = BestPenalty(Tree(0));
    size_t chosen = 0;
    for (size_t variant = 1; variant < problem_.variants.size() && !layout_.trees.empty();
         ++variant) {
      Estimate tried = BestPenalty(Tree(variant));
      if (!(tried.deviance + (chosen == 0 ? kGain : 0) < best.deviance)) continue;
      best = std::move(tried);
      chosen = variant;
    }
    return Solution(chosen, best);
  }

 private:
  const SmoothingTree& Tree(size_t variant) const {
    return layout_.trees.empty() ? root_only_ : problem_.variants[variant][layout_.trees[0]];
  }

  // The variance that the tree gives the trait among these rows, with a penalty of 1. An edge
  // counts as far as it parts the rows.
  double VarianceOf(const SmoothingTree& tree) const {
    std::vector<double> below = counts_;
    double variance = 0;
    for (size_t i = below.size(); i-- > 1;) {
      below[tree.parents[i]] += below[i];
      variance += tree.spreads[i] * below[i] / rows_ * (1 - below[i] / rows_);
    }
    return variance;
  }

  // Searches the ratio of the tree's variance to the noise's from 10^-4 to 10^5: on a grid, and
  // then by golden sections around the best point of it.
  Estimate BestPenalty(const SmoothingTree& tree) {
    const double variance = VarianceOf(tree);
    if (problem_.options.regularization || variance == 0)
      return EstimateAt(tree, problem_.options.regularization.value_or(1));
    const auto estimate_at = [&](double exponent) {
      return EstimateAt(tree, std::clamp(variance / std::pow(10, exponent), 1e-9, 1e9));
    };
    double at = -4;
    Estimate best = estimate_at(at);
    const auto improves = [&](double exponent) {
      Estimate tried = estimate_at(exponent);
      // Of equally likely penalties, as for two rows, the first stays.
      if (!(tried.deviance < best.deviance - 1e-7)) return false;
      best = std::move(tried);
      at = exponent;
      return true;
    };
    for (int k = 1; k <= 6; ++k) improves(-4 + 1.5 * k);
    double low = std::max(-4.0, at - 1.5);
    double high = std::min(5.0, at + 1.5);
    for (int round = 0; round < 9; ++round) {
      const double before = at;
      const bool upwards = high - at > at - low;
      const double next = at + 0.382 * ((upwards ? high : low) - at);
      if (improves(next)) {
        (upwards ? low : high) = before;
      } else {
        (upwards ? high : low) = next;
      }
    }
    return best;
  }

  // Eliminates the nodes, children first, and returns log det V. What lies at and below a node then
  // costs curvature * v^2 / 2 - pull * v as a function of its value v, with a pull for each column
  // of Z. Given its parent's value, the node's is passed_ * that + weights_ * pull.
  double Prune(const SmoothingTree& tree, double penalty) {
    std::vector<double> curvatures = counts_;
    pulls_ = sums_;
    passed_.resize(pulls_.cols());
    weights_.resize(pulls_.cols());
    double log_determinant = 0;
    double factors = 1;  // Not yet in it, to save on logarithms.
    for (int64_t i = pulls_.cols(); i-- > 1;) {
      const double spread = tree.spreads[i] / penalty;
      const double factor = 1 + spread * curvatures[i];
      passed_[i] = 1 / factor;
      weights_[i] = spread * passed_[i];
      curvatures[tree.parents[i]] += passed_[i] * curvatures[i];
      pulls_.col(tree.parents[i]) += passed_[i] * pulls_.col(i);
      factors *= factor;
      if (factors > 1e200) log_determinant += std::log(std::exchange(factors, 1));
    }
    // The root is the constant, whose spread is infinite.
    weights_[0] = 1 / curvatures[0];
    return log_determinant + std::log(factors * curvatures[0]);
  }

  // Z' V^-1 Z, after Prune. It goes by blocks of nodes that stay in the cache.
  Matrix ProductsUnderTree() const {
    constexpr int64_t kBlock = 256;
    Matrix products = products_;
    Matrix weighted;
    for (int64_t first = 0; first < pulls_.cols(); first += kBlock) {
      const int64_t size = std::min(kBlock, pulls_.cols() - first);
      weighted = pulls_.middleCols(first, size) * weights_.segment(first, size).asDiagonal();
      products.noalias() -= weighted * pulls_.middleCols(first, size).transpose();
    }
    return products;
  }

  // The penalties of the covariates come from MacKay's iteration: each becomes the number of its
  // effects that the rows determine, times the variance of the noise, over their sum of squares.
  Estimate EstimateAt(const SmoothingTree& tree, double penalty) {
    const double log_determinant = Prune(tree, penalty);
    const Matrix products = ProductsUnderTree();
    const int width = layout_.width;
    const Vector with_trait = products.col(width).head(width);
    const double freedom = std::max(1.0, rows_ - 1);
    const double total = std::max(products(width, width), 1e-30);
    Estimate estimate{.penalty = penalty, .effects = {}, .penalties = Vector(width)};
    const auto scale_of = [&](const Layout::Covariate& covariate) {
      return std::max(products.diagonal().segment(covariate.start, covariate.size).mean(),
                      1e-6 * rows_);
    };
    for (const Layout::Covariate& covariate : layout_.covariates) {
      estimate.penalties.segment(covariate.start, covariate.size)
          .setConstant(scale_of(covariate) / rows_);
    }
    for (int round = 0;; ++round) {
      Matrix system = products.topLeftCorner(width, width);
      system.diagonal() += estimate.penalties;
      const Eigen::LDLT<Matrix> factored(system);
      const Matrix inverse = factored.solve(Matrix::Identity(width, width));
      estimate.effects = inverse * with_trait;
      const double squares = std::max(total - estimate.effects.dot(with_trait), 1e-12 * total);
      const double before = estimate.deviance;
      estimate.deviance = freedom * std::log(squares) + log_determinant;
      for (int k = 0; k < width; ++k)
        estimate.deviance += std::log(std::abs(factored.vectorD()[k]) / estimate.penalties[k]);
      if (width == 0 || round == 30 || std::abs(estimate.deviance - before) < 1e-3) return estimate;
      for (const Layout::Covariate& covariate : layout_.covariates) {
        auto own = estimate.penalties.segment(covariate.start, covariate.size);
        const double determined =
            covariate.size -
            own[0] * inverse.diagonal().segment(covariate.start, covariate.size).sum();
        const double size = estimate.effects.segment(covariate.start, covariate.size).squaredNorm();
        const double next =
            determined < 1e-6 || size == 0 ? HUGE_VAL : determined * squares / freedom / size;
        own.setConstant(std::clamp(next, 1e-8 * scale_of(covariate), 1e6 * scale_of(covariate)));
      }
    }
  }

  ScoreSolution Solution(size_t variant, const Estimate& estimate) {
    const SmoothingTree& tree = Tree(variant);
    Prune(tree, estimate.penalty);
    const int width = layout_.width;
    std::vector<double> on_tree(tree.parents.size());
    for (int i = 0; i < std::ssize(on_tree); ++i) {
      const double pull = pulls_(width, i) - pulls_.col(i).head(width).dot(estimate.effects);
      on_tree[i] = weights_[i] * pull + (i == 0 ? 0 : passed_[i] * on_tree[tree.parents[i]]);
    }
    const size_t columns = problem_.kinds.size();
    ScoreSolution solution{
        variant, estimate.penalty, std::vector<double>(columns, estimate.penalty), {}};
    std::vector<std::vector<double>>& values = solution.values.emplace_back(columns);
    for (const Layout::Covariate& covariate : layout_.covariates) {
      std::vector<double>& own = values[covariate.column];
      own.resize(covariate.size + 1);
      for (int k = 0; k < covariate.size; ++k) own[k + 1] = estimate.effects[covariate.start + k];
      solution.penalties[covariate.column] = estimate.penalties[covariate.start];
    }
    if (layout_.trees.empty()) {
      for (double& value : values[0]) value += on_tree[0];
    } else {
      values[layout_.trees[0]] = std::move(on_tree);
    }
    return solution;
  }

  const ScoreProblem& problem_;
  Layout layout_;
  double rows_;
  SmoothingTree root_only_;

  // For each node, the number of its own rows and the sum of their rows of Z; and Z' Z.
  std::vector<double> counts_;
  Matrix sums_;
  Matrix products_;

  // What Prune leaves.
  Matrix pulls_;
  Vector passed_;
  Vector weights_;
};

}  // namespace

bool IsMixedModel(const ScoreProblem& problem) {
  const Layout layout(problem);
  if (problem.loss != TreeSmoother::Loss::kSquared || layout.trees.size() > 1) return false;
  const size_t nodes =
      layout.trees.empty() ? 1 : problem.variants[0][layout.trees[0]].parents.size();
  return layout.width <= 100 && nodes * (layout.width + 1) <= 25'000'000;
}

ScoreSolution FitMixedModel(const ScoreProblem& problem, absl::Span<const int> rows) {
  return MixedModel(problem, rows).Fit();
}

}  // namespace polydisc::internal
