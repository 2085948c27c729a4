// Regression and the linear classifier, whose inputs are elements of K.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "functions/parse.h"
#include "learn/model.h"
#include "tools/python/bindings/calls.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

// From a contiguous matrix of 64-bit integers.
PackedRows PackWords(const Field& field, const py::buffer& matrix) {
  const py::buffer_info info = matrix.request();
  if (info.ndim != 2 || info.itemsize != 8) throw py::value_error("expected a matrix of integers");
  const Unlocked unlocked;
  const auto* words = static_cast<const int64_t*>(info.ptr);
  PackedRows packed(static_cast<int>(info.shape[1]));
  packed.Reserve(static_cast<int>(info.shape[0]));
  std::vector<Element> row(packed.width());
  for (int64_t i = 0; i < info.shape[0]; ++i) {
    for (Element& x : row) x = field.FromRational(*words++);
    packed.Append(row);
  }
  return packed;
}

// The rows are a matrix of words, or a list of lists.
PackedRows PackRows(const Field& field, const py::object& rows) {
  if (!py::isinstance<py::list>(rows)) return PackWords(field, rows);
  PackedRows packed(static_cast<int>(py::len(py::list(rows)[0])));
  for (const py::handle row : rows) {
    std::vector<Element> cells;
    for (const py::handle cell : row) cells.push_back(ToElement(field, cell));
    if (std::ssize(cells) != packed.width()) throw py::value_error("the rows differ in length");
    packed.Append(cells);
  }
  return packed;
}

// From SciPy's compressed rows: the width, where each row starts, the columns and the values.
SparseRows ToSparseRows(const Field& field, const py::object& compressed) {
  const auto [width, starts, columns, values] =
      compressed.cast<std::tuple<int, std::vector<size_t>, std::vector<int>, py::list>>();
  if (starts.empty() || !std::ranges::is_sorted(starts) || starts.back() > columns.size() ||
      columns.size() != values.size() ||
      std::ranges::any_of(columns, [end = width](int j) { return j < 0 || j >= end; }))
    throw py::value_error("the sparse matrix is damaged");
  SparseRows rows(width);
  std::vector<SparseRows::Entry> row;
  for (size_t i = 0; i + 1 < starts.size(); ++i) {
    row.clear();
    for (size_t k = starts[i]; k < starts[i + 1]; ++k)
      row.push_back({columns[k], ToElement(field, values[k])});
    rows.Append(row);
  }
  return rows;
}

std::vector<Polydisc> ToDiscRows(const Field& field, const py::sequence& rows,
                                 std::optional<int> precision) {
  std::vector<Polydisc> polydiscs;
  polydiscs.reserve(rows.size());
  for (const py::object row : rows) {
    Polydisc& cells = polydiscs.emplace_back(ToPolydisc(field, row));
    for (int j = 0; j < cells.dimension() && precision; ++j) {
      Check(field.CheckDigits(cells[j].center(), *precision));
      cells[j] = Join(cells[j], Disc::FromValuative(field, cells[j].center(), *precision));
    }
  }
  return polydiscs;
}

// The rows are two matrices of words, or two lists of lists. Or x is a tuple for ToSparseRows.
py::dict FitPolynomial(const Field& field, const py::object& x, const py::object& y,
                       const std::vector<std::string>& inputs, const std::string& target,
                       const py::dict& options) {
  using py::literals::operator""_a;
  Check(CheckColumnNames(field, inputs));
  RegressOptions regress{.power = options["power"].is_none()
                                      ? std::nullopt
                                      : std::optional(ToLength(options["power"])),
                         .degree = options["model_degree"].cast<int>(),
                         .intercept = options["intercept"].cast<bool>(),
                         .search = ToSearch(field, 0, options)};
  for (const py::handle weight : options["weights"]) regress.weights.push_back(ToLength(weight));
  const bool choose_price = options["price"].is_none();
  if (!choose_price) regress.price = ToLength(options["price"]);
  const auto folds = options["folds"].cast<std::optional<int>>();
  const bool validate = choose_price || folds;
  const auto with_stop = [regress](Call& call) {
    RegressOptions own = regress;
    own.search.limits.stop = &call.stop;
    return own;
  };
  const auto precision = options["cell_precision"].cast<std::optional<int>>();
  const bool is_sparse = py::isinstance<py::tuple>(x);
  if (precision && (is_sparse || validate))
    throw py::value_error(
        "sparse rows and cross-validation need exact cells, with no cell_precision");
  const auto sparse = [&] {
    return is_sparse ? ToSparseRows(field, x) : SparseRows::Of(PackRows(field, x));
  };
  ValidatedRegression validated{{}, regress.price, std::nullopt, std::nullopt};
  Regression& regression = validated.regression;
  if (validate) {
    validated = Interruptibly([=, a = sparse(), b = PackRows(field, y)](Call& call) {
      return FitAndValidateRegression(field, a, b, with_stop(call),
                                      {folds.value_or(5), choose_price});
    });
  } else if (is_sparse) {
    regression = Interruptibly([=, a = sparse(), b = PackRows(field, y)](Call& call) {
      return RegressSparse(field, a, b, with_stop(call));
    });
  } else if (py::isinstance<py::list>(x)) {
    regression =
        Interruptibly([=, a = ToDiscRows(field, x, precision), b = ToDiscRows(field, y, precision)](
                          Call& call) { return RegressOnDiscs(field, a, b, with_stop(call)); });
  } else {
    regression = Interruptibly([=, a = PackWords(field, x), b = PackWords(field, y)](Call& call) {
      return RegressPacked(field, a, b, with_stop(call));
    });
  }
  const Regression::Fit& fit = regression.fits[0];
  std::string passed(fit.agreement.size(), '\0');
  std::ranges::transform(fit.agreement, passed.begin(), &Valuation::is_infinite);
  return py::dict(
      "model"_a =
          std::make_shared<Model>(Value(Model::OfRegression({inputs, {target}}, regression))),
      "parameters"_a = FromElements(fit.parameters),
      "polynomial"_a = fit.polynomial.ToString(inputs), "loss"_a = FromReal(regression.loss),
      "lower_bound"_a = FromReal(regression.lower_bound),
      "status"_a = std::string(StatusName(regression.status)), "passed"_a = py::bytes(passed),
      "price"_a = AsFraction(validated.price), "held_out"_a = FromReal(validated.held_out_loss),
      "constant"_a = FromReal(validated.constant_loss));
}

// For each row, the prediction; or with `targets`, the size of its residual.
py::list ApplyPolynomial(const Model& model, const py::sequence& rows,
                         const std::optional<py::sequence>& targets) {
  if (model.polynomials() == nullptr) throw py::value_error("the model is no regression");
  const Polynomial& f = model.polynomials()->front();
  py::list results;
  const bool is_sparse = py::isinstance<py::tuple>(rows);
  std::vector<Element> values;
  if (is_sparse) {
    const SparseRows sparse = ToSparseRows(f.field(), rows);
    if (sparse.width() < f.num_variables()) throw py::value_error("a row has too few inputs");
    values = ValuesAt(f, sparse);
  }
  const auto predicted = [&](size_t i) {
    if (is_sparse) return Disc::Point(f.field(), values[i]);
    const Polydisc row = ToPolydisc(f.field(), rows[i]);
    if (row.dimension() < f.num_variables()) throw py::value_error("a row has too few inputs");
    return PredictedDisc(f, row);
  };
  for (size_t i = 0; i < (is_sparse ? values.size() : rows.size()); ++i) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const Disc disc = predicted(i);
    if (targets) {
      results.append(FromReal(Join(disc, ToDisc(f.field(), (*targets)[i])).absolute_radius()));
    } else {
      results.append(disc.is_point() ? FromElement(disc.center()) : py::str(disc.ToString()));
    }
  }
  return results;
}

py::dict FitCongruence(const Field& field, const py::object& x, std::vector<int> labels,
                       const std::vector<std::string>& inputs, const std::string& target,
                       const std::vector<std::string>& classes, const py::dict& options) {
  using py::literals::operator""_a;
  Check(CheckColumnNames(field, inputs));
  LinearFitOptions fitting{
      .weights = options["weights"].cast<std::vector<double>>(),
      .precision = options["precision"].cast<int>(),
      .folds = options["folds"].cast<int>(),
      .limits = {.seconds = options["time_limit"].cast<std::optional<double>>()},
      .seed = options["seed"].cast<uint64_t>(),
      .threads = options["threads"].cast<int>()};
  const LinearFit fit = Interruptibly(
      [field, fitting, rows = PackRows(field, x), labels = std::move(labels)](Call& call) mutable {
        fitting.limits.stop = &call.stop;
        return FitLinearClassifier(field, rows, labels, fitting);
      });
  return py::dict("model"_a = std::make_shared<Model>(
                      Value(Model::OfLinear({inputs, {target}, classes}, fit.classifier))),
                  "form"_a = FromElements(fit.classifier.form()),
                  "rule"_a = fit.classifier.Rule(inputs, classes),
                  "validated"_a = fit.validated_accuracy, "baseline"_a = fit.baseline_accuracy);
}

// For each row, the probability of each class.
std::vector<std::vector<double>> ApplyCongruence(const std::shared_ptr<Model>& model,
                                                 const py::object& x) {
  if (model->linear_classifier() == nullptr)
    throw py::value_error("the model is no linear classifier");
  PackedRows rows = PackRows(*model->field(), x);
  if (rows.width() != std::ssize(model->linear_classifier()->form()))
    throw py::value_error("a row has the wrong number of inputs");
  return Interruptibly(
      [model, rows = std::move(rows)](Call&) -> absl::StatusOr<std::vector<std::vector<double>>> {
        std::vector<std::vector<double>> all(rows.rows());
        for (int i = 0; i < rows.rows(); ++i)
          all[i] = model->linear_classifier()->Probabilities(rows.row(i));
        return all;
      });
}

}  // namespace

void DefineLinearModels(py::module_& module) {
  module.def("fit_polynomial", &FitPolynomial);
  module.def("apply_polynomial", &ApplyPolynomial);
  module.def("fit_congruence", &FitCongruence);
  module.def("apply_congruence", &ApplyCongruence);
}

}  // namespace polydisc::python
