#include "search/internal/affine/exact_rows.h"

#include <algorithm>
#include <numeric>

#include "absl/types/span.h"
#include "field/internal/flint.h"
#include "field/support/check.h"
#include "search/internal/codes/residue_vectors.h"
#include "search/internal/echelon.h"

// FLINT's other headers come after flint.h.
#include <flint/fmpz_mat.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(IntegerMatrix, fmpz_mat);

// With fewer unknowns, elimination is over before FLINT's matrices are set up.
constexpr int kFewestForMatrices = 12;

// FLINT cannot be interrupted, so it is given few systems to solve at once.
constexpr size_t kColumnsAtATime = 4;

bool SuitsMatrices(const AffineProblem& problem) {
  return problem.levels().field().is_q_p() && problem.unknowns() >= kFewestForMatrices;
}

// Fills a matrix from these rows and columns. Their denominators are cleared already.
void CopyEntries(const AffineProblem& problem, absl::Span<const int> rows,
                 absl::Span<const int> columns, IntegerMatrix& matrix) {
  for (int i = 0; i < std::ssize(rows); ++i) {
    for (int j = 0; j < std::ssize(columns); ++j) {
      const Element entry = problem.entries().at(rows[i], columns[j]);
      fmpz_set(fmpz_mat_entry(matrix.get(), i, j), Num(entry.rational()));
    }
  }
}

std::vector<Element> ColumnOver(const Field& field, IntegerMatrix& matrix, int column,
                                const Rational& denominator) {
  std::vector<Element> elements;
  elements.reserve(fmpz_mat_nrows(matrix.get()));
  for (int i = 0; i < fmpz_mat_nrows(matrix.get()); ++i) {
    Rational entry;
    fmpz_set(Num(entry), fmpz_mat_entry(matrix.get(), i, column));
    elements.push_back(field.FromRational(entry / denominator));
  }
  return elements;
}

// For each of `columns`, the combination of the columns `basis` that cancels it on these rows.
// Requires that those make an invertible matrix.
std::vector<std::vector<Element>> Cancel(const AffineProblem& problem, absl::Span<const int> rows,
                                         absl::Span<const int> basis,
                                         absl::Span<const int> columns) {
  const auto size = static_cast<slong>(basis.size());
  const auto count = static_cast<slong>(columns.size());
  IntegerMatrix square(size, size);
  IntegerMatrix sides(size, count);
  CopyEntries(problem, rows, basis, square);
  CopyEntries(problem, rows, columns, sides);
  IntegerMatrix solution(size, count);
  Rational denominator;
  POLYDISC_CHECK(fmpz_mat_solve(solution.get(), Num(denominator), square.get(), sides.get()) != 0);
  std::vector<std::vector<Element>> combinations;
  combinations.reserve(count);
  for (int k = 0; k < count; ++k)
    combinations.push_back(ColumnOver(problem.levels().field(), solution, k, -denominator));
  return combinations;
}

// Whether each of the `free` columns is a combination of the others, as it is on the rows `chosen`.
// It is also false if the time runs out.
bool AreCombinations(const AffineProblem& problem, const std::vector<int>& chosen,
                     const std::vector<int>& free, const Budget& budget) {
  std::vector<int> basis;
  for (int j = 0; j < problem.unknowns(); ++j) {
    if (!std::ranges::binary_search(free, j)) basis.push_back(j);
  }
  for (size_t first = 0; first < free.size(); first += kColumnsAtATime) {
    if (budget.OutOfTime()) return false;
    const auto columns = absl::MakeConstSpan(free).subspan(first, kColumnsAtATime);
    const std::vector<std::vector<Element>> combinations = Cancel(problem, chosen, basis, columns);
    for (size_t k = 0; k < columns.size(); ++k) {
      std::vector<Element> direction(problem.unknowns());
      direction[columns[k]] = problem.levels().field().One();
      for (size_t j = 0; j < basis.size(); ++j) direction[basis[j]] = combinations[k][j];
      problem.levels().ClearDenominators(absl::MakeSpan(direction));
      for (int i = 0; i < problem.rows(); ++i) {
        if (budget.OutOfTime() || !problem.entries().Dot(i, direction).is_zero()) return false;
      }
    }
  }
  return true;
}

// Columns that are independent modulo a large prime are independent. They nearly always span the
// other columns too. That is checked exactly, and if it fails another prime is tried.
std::optional<std::vector<int>> DependentByMatrices(const AffineProblem& problem,
                                                    const Budget& budget) {
  const int n = problem.unknowns();
  for (uint64_t prime = (uint64_t{1} << 61) - 1; !budget.OutOfTime();
       prime = n_nextprime(prime, 1)) {
    const ResidueField large = *ResidueField::Create(prime);
    ResidueKernel modular(large, n);
    std::vector<int> chosen;
    std::vector<Digit> slopes(n);
    for (int i = 0; i < problem.rows() && std::ssize(chosen) < n; ++i) {
      if (budget.OutOfTime()) return std::nullopt;
      for (int j = 0; j < n; ++j) slopes[j] = problem.entries().at(i, j).rational().Mod(prime);
      if (modular.Add(slopes)) chosen.push_back(i);
    }
    if (std::ssize(chosen) == problem.rows() ||
        AreCombinations(problem, chosen, modular.free_unknowns(), budget))
      return modular.free_unknowns();
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::vector<int>> DependentUnknowns(const AffineProblem& problem,
                                                  const Budget& budget) {
  if (SuitsMatrices(problem)) return DependentByMatrices(problem, budget);
  Echelon kernel(problem.levels(), problem.unknowns(), Echelon::Over::kField);
  for (int i = 0; i < problem.rows() && !kernel.directions().empty(); ++i) {
    if (budget.OutOfTime()) return std::nullopt;
    std::vector<Element> slopes = problem.entries().row(i);
    slopes.back() = Element();
    kernel.Add(slopes);
  }
  return kernel.free_unknowns();
}

std::optional<std::vector<Element>> SolveRows(const AffineProblem& problem,
                                              absl::Span<const int> rows, const Budget& budget) {
  const int n = problem.unknowns();
  if (!SuitsMatrices(problem)) {
    Echelon echelon(problem.levels(), n, Echelon::Over::kField);
    for (const int i : rows) {
      if (budget.OutOfTime()) return std::nullopt;
      echelon.Add(problem.entries().row(i));
    }
    return echelon.point();
  }
  std::vector<int> unknowns(n);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  return Cancel(problem, rows, unknowns, {n})[0];
}

}  // namespace polydisc::internal
