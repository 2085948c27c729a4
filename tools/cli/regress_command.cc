#include <map>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"
#include "functions/parse.h"
#include "learn/model.h"
#include "tools/cli/checkpoint_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/model_option.h"
#include "tools/cli/regress_report.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/watchdog.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

// A ParametricModel holds no more.
constexpr int kFewestColumnsForSparseRows = 500;

absl::StatusOr<std::optional<Rational>> PowerOf(const Arguments& arguments) {
  const std::string text = arguments.Text("--power", "2");
  if (text == "inf") return std::nullopt;
  const absl::StatusOr<Rational> power = Rational::Parse(text);
  if (!power.ok()) return BadInput("--power takes a positive number or inf, not '", text, "'");
  return *power;
}

// A number; nothing for "auto".
absl::StatusOr<std::optional<Rational>> PriceOf(const Arguments& arguments) {
  const std::string text = arguments.Text("--price", "0");
  if (text == "auto") return std::nullopt;
  const absl::StatusOr<Rational> price = Rational::Parse(text);
  if (!price.ok()) return BadInput("--price takes a number or auto, not '", text, "'");
  return *price;
}

// What the options make of a table.
struct Design {
  DataTable table;  // Without the rows that have gaps.
  std::vector<int> inputs;
  std::vector<int> targets;
  ModelColumns columns;
  std::vector<std::string> parameters;

  // Empty for a plane in words or in very many columns, which is fitted to sparse rows.
  std::optional<ParametricModel> model = std::nullopt;
};

// The columns that --tags and --categorical name.
absl::StatusOr<std::map<int, Vocabulary::Kind>> WordColumnsOf(const Arguments& arguments,
                                                              const DataTable& table,
                                                              const std::vector<int>& targets) {
  std::map<int, Vocabulary::Kind> kinds;
  for (const auto& [option, kind] : {std::pair("--tags", Vocabulary::Kind::kTags),
                                     std::pair("--categorical", Vocabulary::Kind::kCategories)}) {
    ASSIGN_OR_RETURN(const std::vector<int> columns, table.Columns(arguments.List(option)));
    for (const int column : columns) {
      if (std::ranges::count(targets, column) > 0)
        return BadInput(option, " names the target, which is no input");
      if (!kinds.emplace(column, kind).second)
        return BadInput("the column ", internal::Quoted(table.header(column)),
                        " is given two kinds");
    }
  }
  return kinds;
}

absl::StatusOr<Design> DesignOf(const Arguments& arguments, const Field& field,
                                const DataTable& table) {
  ASSIGN_OR_RETURN(const std::vector<int> targets, table.Columns(arguments.All("--target")));
  ASSIGN_OR_RETURN(auto kinds, WordColumnsOf(arguments, table, targets));
  const bool has_words = !kinds.empty();
  const bool is_plane =
      !arguments.Has("--formula") && arguments.Integer("--degree").value_or(1) == 1;
  if (has_words && !is_plane)
    return BadInput("--tags and --categorical are for a plane, with no --degree or --formula");
  if (!has_words && (!is_plane || table.columns() < kFewestColumnsForSparseRows)) {
    ASSIGN_OR_RETURN(NamedModel named, ModelOf(arguments, field, table, targets, 1));
    ASSIGN_OR_RETURN(const DataTable rows, RowsWith(arguments, table, targets, named.columns));
    return Design{rows,
                  named.columns,
                  targets,
                  {table.Names(named.columns), table.Names(targets)},
                  std::move(named.parameters),
                  std::move(named.model)};
  }
  ASSIGN_OR_RETURN(std::vector<int> inputs, InputsOf(arguments, table, targets));
  for (const auto& [column, kind] : kinds) {
    if (std::ranges::count(inputs, column) == 0) inputs.push_back(column);
  }
  std::vector<NeededColumn> needed;
  needed.reserve(targets.size() + inputs.size());
  for (const int column : targets) needed.push_back({column});
  for (const int column : inputs)
    needed.push_back({column, nullptr, kinds[column] == Vocabulary::Kind::kTags});
  ASSIGN_OR_RETURN(const DataTable rows, CompleteRows(table, needed, MissingOf(arguments)));
  Design design{rows, inputs, targets, {table.Names(inputs), table.Names(targets)}, {}};
  for (size_t j = 0; j < inputs.size() && has_words; ++j) {
    ASSIGN_OR_RETURN(design.columns.vocabularies.emplace_back(),
                     rows.VocabularyOf(inputs[j], kinds[inputs[j]]));
  }
  design.parameters = design.columns.Variables();
  if (!arguments.Has("--no-intercept")) design.parameters.emplace_back("1");
  return design;
}

// Reads the cells in the form that suits them, and fits. The watchdog starts once they are read.
absl::StatusOr<ValidatedRegression> Fit(const Arguments& arguments, const Field& field,
                                        const Design& design, RegressOptions options,
                                        std::optional<Watchdog>& watchdog) {
  const DataTable& table = design.table;
  ASSIGN_OR_RETURN(const std::optional<Rational> price, PriceOf(arguments));
  options.price = price.value_or(0);
  const bool validate = !price || arguments.Has("--folds");
  const auto unvalidated =
      [&](absl::StatusOr<Regression> regression) -> absl::StatusOr<ValidatedRegression> {
    RETURN_IF_ERROR(regression.status());
    return ValidatedRegression{*std::move(regression), options.price, std::nullopt, std::nullopt};
  };
  const bool has_words = !design.columns.vocabularies.empty();
  const std::optional<Rational> precision = arguments.Integer("--cell-precision");
  if (precision || (!has_words && table.HasDiscs(design.inputs)) ||
      table.HasDiscs(design.targets)) {
    if (has_words || validate)
      return BadInput("--tags, --categorical, --price and --folds need exact cells, not discs");
    ASSIGN_OR_RETURN(const auto x, table.Polydiscs(field, design.inputs, precision));
    ASSIGN_OR_RETURN(const auto y, table.Polydiscs(field, design.targets, precision));
    watchdog.emplace(options.search.limits);
    return unvalidated(RegressOnDiscs(field, x, y, options));
  }
  if (design.model && !validate) {
    ASSIGN_OR_RETURN(const PackedRows x, table.Packed(field, design.inputs));
    ASSIGN_OR_RETURN(const PackedRows y, table.Packed(field, design.targets));
    watchdog.emplace(options.search.limits);
    return unvalidated(RegressPacked(field, x, y, options));
  }
  ASSIGN_OR_RETURN(const SparseRows x,
                   table.Sparse(field, design.inputs, design.columns.vocabularies));
  ASSIGN_OR_RETURN(const PackedRows y, table.Packed(field, design.targets));
  watchdog.emplace(options.search.limits);
  if (!validate) return unvalidated(RegressSparse(field, x, y, options));
  return FitAndValidateRegression(
      field, x, y, options,
      {.folds = static_cast<int>(arguments.Integer("--folds").value_or(5)),
       .choose_price = !price});
}

absl::StatusOr<std::string> RunRegress(const Arguments& arguments) {
  if (!arguments.Has("--field"))
    return internal::BadInput(
        "--field is missing, as in --field Q_3. For real numbers, or a regression on a phylogeny, "
        "use classify --trait");
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const DataTable table,
                   TableAt(arguments.Text("TABLE"), arguments, ThreadsOf(arguments)));
  ASSIGN_OR_RETURN(const Design design, DesignOf(arguments, field, table));
  RETURN_IF_ERROR(CheckColumnNames(field, design.columns.Variables()));
  RETURN_IF_ERROR(CheckColumnNames(field, design.columns.targets));
  ProgressLine line;
  RegressOptions options{.degree = static_cast<int>(arguments.Integer("--degree").value_or(1)),
                         .intercept = !arguments.Has("--no-intercept")};
  if (arguments.Has("--formula")) options.model = design.model;
  ASSIGN_OR_RETURN(options.power, PowerOf(arguments));
  ASSIGN_OR_RETURN(options.search,
                   SearchOf(arguments, field, static_cast<int>(design.parameters.size()), line,
                            "--search-degree"));
  return WithCheckpoint(arguments, options.search.limits, [&]() -> absl::StatusOr<std::string> {
    std::optional<Watchdog> watchdog;
    ASSIGN_OR_RETURN(const ValidatedRegression fit,
                     Fit(arguments, field, design, options, watchdog));
    ASSIGN_OR_RETURN(const Model model, Model::OfRegression(design.columns, fit.regression));
    std::string report =
        arguments.Text("-o") == "-"
            ? ""
            : RegressReport(arguments, design.table, design.columns, design.parameters, fit,
                            table.rows() - design.table.rows());
    watchdog.reset();
    if (arguments.Has("-o")) RETURN_IF_ERROR(model.Save(arguments.Text("-o")));
    return report;
  });
}

}  // namespace

Command RegressCommand() {
  return {
      "regress", "Fit a plane or a polynomial to p-adic numbers, with a proven lower bound",
      "polydisc regress --field Q_3 rows.csv --target y -o model.json",
      FieldOptions(/*required=*/false) +
          Options{Option::Input("TABLE", "CSV or TSV with a header").Required(),
                  Option::Text("--target", "COLUMN", "What to predict; repeat it for several")
                      .Required()
                      .Repeated(),
                  ColumnsOption(),
                  Option::Text("--power", "Q",
                               "Of the residuals; 2 by default, and inf for the largest"),
                  Option::Integer(
                      "--cell-precision", -100'000, 100'000,
                      "Every cell is known to this many digits at most, as if with O(p^N)")} +
          ModelOptions(1) +
          Under("Many inputs",
                {Option::Text("--tags", "A,B",
                              "Columns that list words, each of which is an input of 0 or 1")
                     .Repeated(),
                 Option::Text("--categorical", "A,B",
                              "Columns of categories, each of which is an input of 0 or 1")
                     .Repeated(),
                 Option::Text("--price", "X",
                              "What each coefficient that is not 0 adds to the loss; auto chooses "
                              "by cross-validation"),
                 Option::Integer("--folds", 2, 100,
                                 "Report the loss on held-out rows; 5 folds for --price auto")}) +
          MissingOptions() + TextOptions() + SearchOptions("--search-degree") + CheckpointFlags() +
          Options{Option::Output("Save the model"), JsonOption()},
      RunRegress};
}

}  // namespace polydisc::tools
