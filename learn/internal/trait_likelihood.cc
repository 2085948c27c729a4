#include "learn/internal/trait_likelihood.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// Shares and ratios are searched by their logarithms, up to this far from 0.
constexpr double kFarthest = 18;

// Tries points until a parabola through the best three promises less than `tolerance`. `known` has
// the points so far, at least one. The caller's function remembers its own best.
double Minimise(const std::function<double(double)>& f, std::map<double, double> known, double step,
                double tolerance) {
  constexpr int kMostTries = 40;
  const auto best = [&] {
    return std::ranges::min_element(known, {}, [](const auto& point) { return point.second; });
  };
  for (int tries = 0; tries < kMostTries; ++tries) {
    const auto middle = best();
    const auto [x, y] = *middle;
    double next = 0;
    if (middle == known.begin() || std::next(middle) == known.end()) {
      if (std::abs(x) == kFarthest && known.size() > 1) break;
      const bool downwards = x == kFarthest || (middle == known.begin() && x > -kFarthest);
      next = std::clamp(downwards ? x - step : x + step, -kFarthest, kFarthest);
      if (known.size() > 1) step *= 3;
    } else {
      const auto [x0, y0] = *std::prev(middle);
      const auto [x1, y1] = *std::next(middle);
      const double bend = ((y1 - y) / (x1 - x) - (y - y0) / (x - x0)) / (x1 - x0);
      const double slope = (y - y0) / (x - x0) + bend * (x - x0);
      const bool is_close =
          std::max(y0, y1) - y < 3000 * tolerance;  // So that a parabola can be trusted.
      if (!(bend > 0) || (is_close && slope * slope / (4 * bend) < tolerance)) break;
      // Parabolas alone can creep up from one side, so every third try cuts the longer gap.
      next = tries % 3 == 2 || slope * slope / (4 * bend) < tolerance
                 ? x + 0.3 * (x1 - x > x - x0 ? x1 - x : x0 - x)
                 : x - slope / (2 * bend);
    }
    if (known.contains(next)) break;
    known[next] = f(next);
  }
  return best()->first;
}

class VarianceSearch {
 public:
  VarianceSearch(const Contrasts& contrasts, const Design& design, std::vector<int> columns,
                 absl::Span<const double> extra, std::optional<double> lambda)
      : contrasts_(contrasts), design_(design), extra_(extra), columns_(std::move(columns)) {
    if (contrasts.depth() == 0 || contrasts.species() < 3)
      lambda = contrasts.depth() == 0 ? 0 : lambda.value_or(0.5);
    is_free_ = {!lambda, contrasts.has_repeats() && contrasts.species() > 1};
    if (lambda)
      point_[0] =
          std::clamp(std::log((*lambda + 1e-30) / (1 - *lambda + 1e-30)), -kFarthest, kFarthest);
    if (contrasts.species() == 1) point_[1] = kFarthest;
  }

  // A wide design is dear. So its search starts from the best point for the residuals of a first
  // fit, which are one column, and stops a thirtieth of a standard error from the best.
  LeastSquares Run() && {
    constexpr double kDearWork = 2e6;
    Evaluate(point_);
    if (static_cast<double>(contrasts_.rows()) * design_.width() * design_.width() < kDearWork &&
        (contrasts_.rows() < 2000 || design_.width() == 1)) {
      Search(/*from_grid=*/true, 1e-6);
      return std::move(best_);
    }
    Vector effects = Vector::Zero(design_.width());
    effects(best_.columns) = -best_.effects;
    effects.tail(1)[0] = 1;
    Design residuals{0, {}, effects.tail(design_.numbers.rows()).transpose() * design_.numbers};
    for (int row = 0; row < design_.row_levels.size(); ++row) {
      for (const auto& [level, x] : design_.row_levels[row])
        residuals.numbers(0, row) += x * effects[level];
    }
    VarianceSearch narrow(contrasts_, residuals, {}, extra_, std::nullopt);
    narrow.is_free_ = is_free_;
    narrow.Evaluate(narrow.point_ = point_);
    narrow.Search(/*from_grid=*/true, 1e-2);
    if (!StepFrom(narrow, 1e-3)) Search(/*from_grid=*/false, 1e-3);
    return std::move(best_);
  }

 private:
  using Point = std::array<double, 2>;

  // The residuals' deviance bends as ours does, so two of our points fix a parabola. Returns
  // whether
  // its lowest point was as low as it promised, which leaves nothing to search for.
  bool StepFrom(VarianceSearch& narrow, double tolerance) {
    const Point start = narrow.point_;
    const double here = Evaluate(start);
    const double step = 4 / std::sqrt(contrasts_.species());
    if (!is_free_[0] || is_free_[1] || point_ != start || std::abs(start[0]) + 8 * step > kFarthest)
      return false;
    const auto at = [&](double steps) { return Point{start[0] + steps * step, start[1]}; };
    const double middle = narrow.best_.deviance;
    const double bend = (narrow.Evaluate(at(-1)) + narrow.Evaluate(at(1))) / 2 - middle;
    const double slope = Evaluate(at(1)) - here - bend;
    if (!(std::abs(slope) < 16 * bend)) return false;
    const double promised = here - slope * slope / (4 * bend);
    return std::abs(Evaluate(at(-slope / (2 * bend))) - promised) < 10 * tolerance;
  }

  void Search(bool from_grid, double tolerance) {
    constexpr int kMostRounds = 8;
    for (int round = 0; round < kMostRounds; ++round) {
      const double before = best_.deviance;
      for (const int axis : {1, 0}) {
        if (!is_free_[axis]) continue;
        const auto along = [&, point = point_](double x) mutable {
          point[axis] = x;
          return Evaluate(point);
        };
        const std::function<double(double)> f = along;
        std::map<double, double> known = {{point_[axis], best_.deviance}};
        for (const double x : {-kFarthest, -6.0, -3.0, 3.0, 6.0, kFarthest}) {
          if (from_grid && round == 0) known[x] = f(x);
        }
        // That is about one standard error.
        Minimise(f, std::move(known), 4 / std::sqrt(contrasts_.species()), tolerance);
      }
      if (!is_free_[0] || !is_free_[1] || before - best_.deviance < 10 * tolerance) return;
    }
  }

  // Cholesky's method, a column at a time. The first call drops the columns that add nothing.
  void Factor(LeastSquares& fit) {
    constexpr double kLeastNewShare = 1e-9;
    const Matrix& products = fit.products.products;
    std::vector<int> all = columns_;
    all.push_back(design_.width() - 1);
    Matrix lower = Matrix::Zero(std::ssize(all), std::ssize(all));
    std::vector<int> kept;
    for (int j = 0; j < std::ssize(all); ++j) {
      const int64_t rest = std::ssize(all) - j;
      Vector column(rest);
      for (int i = 0; i < rest; ++i)
        column[i] = products(std::max(all[j], all[j + i]), std::min(all[j], all[j + i]));
      const double whole = column[0];
      column.noalias() -= lower.bottomLeftCorner(rest, j) * lower.row(j).head(j).transpose();
      if (!has_best_ && rest > 1 && !(column[0] > kLeastNewShare * whole + 1e-20)) continue;
      column[0] = std::max(column[0], 1e-14 * whole + 1e-30);
      lower.col(j).tail(rest) = column / std::sqrt(column[0]);
      kept.push_back(j);
    }
    fit.factor = lower(kept, kept);
    for (size_t k = 0; k + 1 < kept.size(); ++k) fit.columns.push_back(all[kept[k]]);
    columns_ = fit.columns;
  }

  double Evaluate(Point point) {
    LeastSquares fit;
    // At the far ends a share is 0 but for this, which keeps equal rows from having no variance.
    const double species = 1 / (1 + std::exp(point[0]));
    fit.lambda = std::abs(point[0]) == kFarthest ? std::round(1 - species) : 1 - species;
    fit.variances = {fit.lambda > 0 ? fit.lambda / contrasts_.depth() : 0, species,
                     contrasts_.has_repeats() ? std::exp(point[1]) : 0};
    fit.products = contrasts_.At(fit.variances, design_, extra_);
    Factor(fit);
    const auto count = static_cast<int64_t>(fit.columns.size());
    fit.freedom = contrasts_.rows() - 1 - static_cast<int>(count);
    fit.scale = std::pow(fit.factor(count, count), 2) / std::max(1, fit.freedom);
    fit.deviance = fit.freedom * (std::log(2 * std::numbers::pi * fit.scale) + 1) +
                   fit.products.log_determinant +
                   2 * fit.factor.diagonal().head(count).array().log().sum();
    const double deviance = fit.deviance;
    if (has_best_ && !(deviance < best_.deviance - 1e-9))
      return std::max(deviance, best_.deviance + 1e-12);
    fit.effects = fit.factor.topLeftCorner(count, count)
                      .transpose()
                      .triangularView<Eigen::Upper>()
                      .solve(fit.factor.row(count).head(count).transpose());
    best_ = std::move(fit);
    point_ = point;
    has_best_ = true;
    return deviance;
  }

  const Contrasts& contrasts_;
  const Design& design_;
  absl::Span<const double> extra_;
  std::vector<int> columns_;

  // The logarithms of drift over species, and of the specimens' variance.
  Point point_ = {0, 0};
  std::array<bool, 2> is_free_ = {};
  LeastSquares best_;
  bool has_best_ = false;
};

// The inverse of a lower triangle, without the work on its zeros.
Matrix InvertLower(const Eigen::Ref<const Matrix>& lower) {
  constexpr int64_t kBlock = 32;
  const int64_t size = lower.rows();
  Matrix inverse = Matrix::Identity(size, size);
  for (int64_t j = 0; j < size; j += kBlock) {
    lower.bottomRightCorner(size - j, size - j)
        .triangularView<Eigen::Lower>()
        .solveInPlace(inverse.block(j, j, size - j, std::min(kBlock, size - j)));
  }
  return inverse;
}

}  // namespace

Matrix LeastSquares::Inverse() const {
  const Matrix half = InvertLower(factor.topLeftCorner(effects.size(), effects.size()));
  return half.transpose() * half.triangularView<Eigen::Lower>();
}

LeastSquares FitLeastSquares(const Contrasts& contrasts, const Design& design,
                             const std::vector<int>& columns, absl::Span<const double> extra,
                             std::optional<double> lambda) {
  return VarianceSearch(contrasts, design, columns, extra, lambda).Run();
}

// MacKay's iteration: a group's penalty becomes the number of its effects that the rows determine,
// times the variance of the noise, over their sum of squares.
ShrunkEffects Shrink(const Products& all, int rows, absl::Span<const int> starts,
                     const Vector* penalties) {
  const int64_t width = starts.back();
  // Each round of a wide design is dear, and the later ones move its predictions little.
  const int most_rounds = penalties != nullptr ? 0 : width > 100 ? 4 : 30;
  const Matrix& products = all.products;
  const Vector with_trait = products.row(width).head(width);
  const double total = std::max(products(width, width), 1e-30);
  const auto scale_of = [&](size_t g) {
    return std::max(products.diagonal().segment(starts[g], starts[g + 1] - starts[g]).mean(),
                    1e-6 * rows);
  };
  ShrunkEffects shrunk{penalties != nullptr ? *penalties : Vector(width), {}, {}};
  for (size_t g = 0; g + 1 < starts.size() && penalties == nullptr; ++g)
    shrunk.penalties.segment(starts[g], starts[g + 1] - starts[g]).setConstant(scale_of(g) / rows);
  for (int round = 0;; ++round) {
    Matrix system = products.topLeftCorner(width, width);
    system.diagonal() += shrunk.penalties + 1e-12 * system.diagonal();
    const Eigen::LLT<Matrix> factored(system);
    const Matrix half = InvertLower(factored.matrixLLT());
    shrunk.effects = factored.solve(with_trait);
    const double noise =
        std::max(total - shrunk.effects.dot(with_trait), 1e-12 * total) / std::max(1, rows - 1);
    Vector next = shrunk.penalties;
    for (size_t g = 0; g + 1 < starts.size(); ++g) {
      const int size = starts[g + 1] - starts[g];
      const double determined =
          size - next[starts[g]] * half.middleCols(starts[g], size).squaredNorm();
      const double squares = shrunk.effects.segment(starts[g], size).squaredNorm();
      next.segment(starts[g], size)
          .setConstant(std::clamp(
              determined < 1e-6 || squares == 0 ? HUGE_VAL : determined * noise / squares,
              1e-8 * scale_of(g), 1e6 * scale_of(g)));
    }
    if (round == most_rounds ||
        ((next - shrunk.penalties).array().abs() <= 0.01 * next.array()).all()) {
      shrunk.inverse = half.transpose() * half.triangularView<Eigen::Lower>();
      return shrunk;
    }
    shrunk.penalties = next;
  }
}

}  // namespace polydisc::internal
