#include "learn/internal/input_gaps.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/types/span.h"
#include "learn/internal/trait_likelihood.h"

namespace polydisc::internal {
namespace {

// Without the fitted rows, what was common among them counts as this many rows of the table in
// hand.
constexpr int kRowsOfPrior = 10;

// One real column, by vertex.
struct ColumnDrift {
  std::vector<double> values;    // The mean of the fitted rows there, or NaN.
  std::vector<Normal> expected;  // From the other vertices alone.
};

ColumnDrift DriftOf(const std::vector<double>& column, const ChainTree& tree,
                    absl::Span<const int> fitted, size_t least_species) {
  std::vector<Sighting> sums(tree.size());
  for (size_t i = 0; i < column.size(); ++i) {
    if (!std::isnan(column[i])) sums[fitted[i]].Add(column[i], 1);
  }
  ColumnDrift drift{std::vector<double>(tree.size(), NAN), {}};
  std::vector<int> known;
  std::vector<int> identity(tree.size());
  for (int v = 0; v < tree.size(); ++v) {
    identity[v] = v;
    if (sums[v].precision > 0) drift.values[known.emplace_back(v)] = sums[v].normal().mean;
  }
  // The column has the mean 0 and the variance 1, and a few species say no more than that.
  drift.expected.assign(tree.size(), {0, 1});
  if (known.size() < least_species) return drift;
  const Design design{0, {}, Eigen::Map<const Matrix>(drift.values.data(), 1, tree.size())};
  const LeastSquares fit =
      FitLeastSquares(Contrasts(tree, identity, known), design, {}, {}, std::nullopt);
  std::vector<Sighting> seen(tree.size());
  const double own = std::max(fit.variances.species, 1e-6);
  for (const int v : known) seen[v].Add(drift.values[v], own);
  drift.expected = SmoothDrift(tree, fit.variances.drift, seen);
  for (int v = 0; v < tree.size(); ++v) {
    // Takes the vertex's own sighting out again.
    Normal& normal = drift.expected[v];
    const Sighting others{std::max(1 / normal.variance - seen[v].precision, 1e-9),
                          normal.mean / normal.variance - seen[v].pull};
    normal = {others.normal().mean, (others.normal().variance + own) * fit.scale + 1e-12};
  }
  return drift;
}

// How far a value is from what was expected, in standard deviations. A wild one counts as 5.
double Surprise(double value, const Normal& expected) {
  return std::clamp((value - expected.mean) / std::sqrt(expected.variance), -5.0, 5.0);
}

// Each pair is measured on the species that have both, and pulled towards 0 as by a few more. Pairs
// that were measured apart may contradict each other, so small eigenvalues are then raised.
Matrix CorrelationsOf(const std::vector<ColumnDrift>& drifts, int vertices) {
  constexpr double kPriorSpecies = 5;
  constexpr double kLeastEigenvalue = 0.03;
  const auto count = static_cast<int64_t>(drifts.size());
  Matrix surprises = Matrix::Zero(count, vertices);
  Matrix present = surprises;
  for (int j = 0; j < count; ++j) {
    for (int v = 0; v < vertices; ++v) {
      if (std::isnan(drifts[j].values[v])) continue;
      surprises(j, v) = Surprise(drifts[j].values[v], drifts[j].expected[v]);
      present(j, v) = 1;
    }
  }
  const Matrix squares = (surprises.cwiseAbs2() * present.transpose()).array() + kPriorSpecies;
  Matrix correlations = (surprises * surprises.transpose())
                            .cwiseQuotient(squares.cwiseProduct(squares.transpose()).cwiseSqrt());
  correlations.diagonal().setOnes();
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(correlations);
  return solver.eigenvectors() * solver.eigenvalues().cwiseMax(kLeastEigenvalue).asDiagonal() *
         solver.eigenvectors().transpose();
}

void FillNumbers(const TraitParts& parts, const ChainTree& tree, const TraitRows& given,
                 const TraitRows& rows, FilledRows& filled) {
  std::vector<ColumnDrift> drifts;
  drifts.reserve(given.numbers.size());
  for (const std::vector<double>& column : given.numbers)
    drifts.push_back(DriftOf(column, tree, given.vertices, parts.has_rows() ? 3 : kRowsOfPrior));
  const Matrix correlations = CorrelationsOf(drifts, tree.size());
  filled.gaps.resize(rows.vertices.size());
  for (int i = 0; i < std::ssize(rows.vertices); ++i) {
    const int v = rows.vertices[i];
    auto x = filled.design.numbers.col(i);
    std::vector<int> known;
    std::vector<int> unknown;
    for (int j = 0; j < std::ssize(drifts); ++j) {
      if (std::isnan(x[j])) x[j] = drifts[j].values[v];  // Another row of the species may have it.
      (std::isnan(x[j]) ? unknown : known).push_back(j);
    }
    if (unknown.empty()) continue;
    Vector surprises(known.size());
    for (int k = 0; k < surprises.size(); ++k)
      surprises[k] = Surprise(x[known[k]], drifts[known[k]].expected[v]);
    const Matrix across = correlations(known, unknown);
    const Matrix weights = Matrix(correlations(known, known)).llt().solve(across);
    Vector deviations(unknown.size());
    for (int k = 0; k < deviations.size(); ++k) {
      const Normal& expected = drifts[unknown[k]].expected[v];
      deviations[k] = std::sqrt(expected.variance);
      x[unknown[k]] = expected.mean + deviations[k] * weights.col(k).dot(surprises);
      filled.gaps[i].numbers.push_back(filled.design.levels + unknown[k]);
    }
    filled.gaps[i].covariance = deviations.asDiagonal() *
                                (correlations(unknown, unknown) - across.transpose() * weights) *
                                deviations.asDiagonal();
  }
}

// For each row that lacks this category, its likeliest few levels with their probabilities.
// `shares` counts the rows that each level is taken to have beside those of the column.
std::vector<std::vector<SparseLists::Entry>> GuessLevels(const std::vector<int>& column,
                                                         std::vector<double> shares, ChainTree tree,
                                                         absl::Span<const int> fitted,
                                                         const std::vector<int>& asked) {
  constexpr size_t kMostLevels = 12;
  std::vector<ChainRow> seen;
  const auto levels = static_cast<int>(shares.size());
  for (size_t i = 0; i < column.size(); ++i) {
    if (column[i] < 0) continue;
    seen.push_back({fitted[i], column[i]});
    ++shares[column[i]];
  }
  double sum = 0;
  for (const double share : shares) sum += share;
  for (double& share : shares) share /= sum;
  // With no lengths there are no relatives, and each row draws afresh.
  const double longest = std::ranges::max(tree.lengths);
  for (double& length : tree.lengths) length = longest > 0 ? length / longest * tree.size() : 1;
  const ClassChain chain = longest > 0 && !seen.empty() ? FitChain(tree, seen, shares)
                                                        : ClassChain{shares, shares, shares, 1};
  ChainMessages messages;
  messages.Pass(tree, chain, seen);
  std::vector<std::vector<SparseLists::Entry>> guesses;
  for (const int v : asked) {
    std::vector<double> probabilities(levels);
    messages.AddPrediction(v, 1, probabilities.data());
    std::vector<SparseLists::Entry> own(levels);
    for (int level = 0; level < levels; ++level) own[level] = {level, probabilities[level]};
    std::ranges::stable_sort(own, std::greater<>(), &SparseLists::Entry::second);
    own.resize(std::min(own.size(), kMostLevels));
    std::ranges::sort(own);
    double kept = 0;
    for (const auto& [level, probability] : own) kept += probability;
    for (auto& [level, probability] : own) probability /= kept;
    guesses.emplace_back(own.begin(), own.end());
  }
  return guesses;
}

}  // namespace

double FilledRows::Sum(int row, absl::Span<const double> effects) const {
  double sum = 0;
  for (const auto& [level, share] : design.row_levels[row]) sum += share * effects[level];
  for (int j = 0; j + 1 < design.numbers.rows(); ++j)
    sum += design.numbers(j, row) * effects[design.levels + j];
  return sum;
}

double FilledRows::Doubt(int row, absl::Span<const double> effects) const {
  if (gaps.empty()) return 0;
  const Vector slopes =
      Eigen::Map<const Vector>(effects.data(), std::ssize(effects))(gaps[row].numbers);
  double variance = slopes.dot(gaps[row].covariance * slopes);
  for (const std::vector<SparseLists::Entry>& guess : gaps[row].levels) {
    double mean = 0;
    for (const auto& [level, probability] : guess) mean += probability * effects[level];
    for (const auto& [level, probability] : guess)
      variance += probability * std::pow(effects[level] - mean, 2);
  }
  return std::max(0.0, variance);
}

FilledRows FillGaps(const TraitParts& parts, const ChainTree& tree, const TraitRows& known,
                    const TraitRows& rows) {
  const std::vector<int> starts = parts.Starts();
  const auto count = static_cast<int64_t>(rows.vertices.size());
  FilledRows filled{
      {starts[rows.levels.size()], {}, Matrix::Zero(std::ssize(rows.numbers) + 1, count)}, {}};
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < std::ssize(rows.numbers); ++j)
      filled.design.numbers(j, i) = rows.numbers[j][i];
  }
  if (filled.design.numbers.hasNaN()) FillNumbers(parts, tree, known, rows, filled);
  for (size_t j = 0; j < rows.levels.size(); ++j) {
    std::vector<int> asked;
    for (int i = 0; i < count; ++i) {
      if (rows.levels[j][i] == kMissingLevel) asked.push_back(rows.vertices[i]);
    }
    if (asked.empty()) continue;
    filled.gaps.resize(count);
    std::vector<double> prior(starts[j + 1] - starts[j], 1);
    for (size_t k = 0; k < prior.size() && !parts.has_rows(); ++k)
      prior[k] = kRowsOfPrior * parts.level_shares[starts[j] + k];
    auto guesses = GuessLevels(known.levels[j], std::move(prior), tree, known.vertices, asked);
    for (int i = 0, next = 0; i < count; ++i) {
      if (rows.levels[j][i] != kMissingLevel) continue;
      for (auto& [level, probability] :
           filled.gaps[i].levels.emplace_back(std::move(guesses[next++])))
        level += starts[j];
    }
  }
  std::vector<SparseLists::Entry>& entries = filled.design.row_levels.entries;
  for (int i = 0; i < count; ++i) {
    for (size_t j = 0, gap = 0; j < rows.levels.size(); ++j) {
      if (rows.levels[j][i] >= 0) entries.emplace_back(starts[j] + rows.levels[j][i], 1);
      if (rows.levels[j][i] != kMissingLevel) continue;
      const std::vector<SparseLists::Entry>& guess = filled.gaps[i].levels[gap++];
      entries.insert(entries.end(), guess.begin(), guess.end());
    }
    filled.design.row_levels.EndList();
  }
  return filled;
}

}  // namespace polydisc::internal
