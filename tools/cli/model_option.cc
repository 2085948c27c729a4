#include "tools/cli/model_option.h"

#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "functions/parse.h"
#include "tools/cli/search_options.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

absl::StatusOr<NamedModel> OfFormula(const std::string& text, const Field& field,
                                     const DataTable& table, const std::vector<int>& inputs,
                                     const std::vector<int>& targets) {
  RETURN_IF_ERROR(CheckColumnNames(field, table.Names(internal::FirstNumbers(table.columns()))));
  std::vector<std::string> names;
  ASSIGN_OR_RETURN(const Polynomial polynomial, ParsePolynomial(field, text, &names));
  std::vector<int> columns;
  std::vector<std::string> parameters;
  std::vector<int> numbers;  // Those of parameters are negative at first.
  for (const std::string& name : names) {
    const int column = table.Find(name).value_or(-1);
    if (std::ranges::count(targets, column) > 0) return BadInput("'", name, "' is the target");
    // Of `a` and `A`, only one is the column.
    const bool is_input =
        std::ranges::count(inputs, column) > 0 &&
        (table.header(column) == name || std::ranges::count(names, table.header(column)) == 0);
    numbers.push_back(
        static_cast<int>(is_input ? std::ssize(columns) : -1 - std::ssize(parameters)));
    is_input ? columns.push_back(column) : parameters.push_back(name);
  }
  // A parameter that ends or starts in a column's name, as `ax` does, would stand apart from it.
  for (const std::string& name : parameters) {
    for (const std::string& column : table.Names(inputs)) {
      const size_t rest = name.size() - column.size();
      const bool is_product =
          name.size() > column.size() && rest <= 2 && absl::ascii_isalpha(name[0]) &&
          ((name.ends_with(column) && name[rest - 1] != '_' &&
            (rest == 1 || absl::ascii_isdigit(name[1]))) ||
           (name.starts_with(column) && rest == 1 && absl::ascii_isalpha(name.back())));
      if (is_product)
        return BadInput("'", name, "' may be a product with the column '", column,
                        "'; write its *, or give the parameter another name");
    }
  }
  if (parameters.empty())
    return BadInput("there is no parameter: all of its variables are columns");
  if (columns.empty() && !inputs.empty())
    return BadInput("none of its variables is a column, such as '", table.header(inputs[0]),
                    "'; a product needs its *");
  const int n = static_cast<int>(columns.size());
  for (int& number : numbers) number = number < 0 ? n - 1 - number : number;
  return NamedModel{
      {polynomial.Renumber(numbers), n, static_cast<int>(parameters.size())}, columns, parameters};
}

}  // namespace

Options ModelOptions(int default_degree) {
  return {Option::Integer(
              "--degree", 0, 10'000,
              absl::StrCat("Of the polynomial in the inputs; ", default_degree, " by default")),
          Option::Switch("--no-intercept", "Leave out the constant term"),
          Option::Text("--formula", "POLYNOMIAL",
                       "Any model in the columns and in parameters, such as '(x - a)^2 + b'")};
}

absl::StatusOr<NamedModel> ModelOf(const Arguments& arguments, const Field& field,
                                   const DataTable& table, const std::vector<int>& targets,
                                   int default_degree) {
  ASSIGN_OR_RETURN(const std::vector<int> inputs, InputsOf(arguments, table, targets));
  if (arguments.Has("--formula")) {
    if (arguments.Has("--degree") || arguments.Has("--no-intercept"))
      return BadInput("--formula takes the place of --degree and --no-intercept");
    ASSIGN_OR_RETURN(const std::string text, ExpressionOf(arguments, "--formula"));
    absl::StatusOr<NamedModel> named = OfFormula(text, field, table, inputs, targets);
    RETURN_IF_ERROR(internal::At("--formula", named.status()));
    return named;
  }
  RETURN_IF_ERROR(CheckColumnNames(field, table.Names(inputs)));
  const auto degree = static_cast<int>(arguments.Integer("--degree").value_or(default_degree));
  ASSIGN_OR_RETURN(ParametricModel model,
                   ParametricModel::OfDegree(field, static_cast<int>(inputs.size()), degree,
                                             !arguments.Has("--no-intercept")));
  // A parameter is named after the monomial that it multiplies.
  const std::vector<std::string> names = table.Names(inputs);
  std::vector<std::string> parameters;
  for (int k = 0; k < model.parameters; ++k) {
    std::vector<Element> unit(model.parameters);
    unit[k] = field.One();
    parameters.push_back(model.AtParameters(unit).ToString(names));
  }
  return NamedModel{std::move(model), inputs, std::move(parameters)};
}

}  // namespace polydisc::tools
