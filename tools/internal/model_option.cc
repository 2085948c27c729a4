#include "tools/internal/model_option.h"

#include <algorithm>

#include "field/internal/check.h"
#include "field/status_macros.h"
#include "functions/parse.h"
#include "tools/internal/search_options.h"

namespace polydisc::tools {

Options ModelOptions(int default_degree) {
  return {Option::Integer(
              "--degree", 0, 10'000,
              absl::StrCat("Of the polynomial in the inputs; ", default_degree, " by default")),
          Option::Switch("--no-intercept", "Leave out the constant term"),
          Option::Text("--formula", "POLYNOMIAL",
                       "Any model in the columns and in parameters, such as '(x - a)^2 + b'")};
}

absl::StatusOr<NamedModel> ModelOf(const Arguments& arguments, const Field& field,
                                   const std::vector<std::string>& inputs, int default_degree) {
  const int n = static_cast<int>(inputs.size());
  std::vector<std::string> names = inputs;
  if (!arguments.Has("--formula")) {
    const auto degree = static_cast<int>(arguments.Integer("--degree").value_or(default_degree));
    ASSIGN_OR_RETURN(ParametricModel model,
                     ParametricModel::OfDegree(field, n, degree, !arguments.Has("--no-intercept")));
    // A parameter is named after the monomial that it multiplies.
    for (int k = 0; k < model.parameters; ++k) {
      std::vector<Element> unit(model.parameters);
      unit[k] = field.One();
      names.push_back(model.AtParameters(unit).ToString(inputs));
    }
    return NamedModel{std::move(model), std::move(names)};
  }
  if (arguments.Has("--degree") || arguments.Has("--no-intercept"))
    return internal::BadInput("--formula takes the place of --degree and --no-intercept");
  ASSIGN_OR_RETURN(const std::string text, ExpressionOf(arguments, "--formula"));
  std::vector<std::string> found;
  const absl::StatusOr<Polynomial> polynomial = ParsePolynomial(field, text, &found);
  RETURN_IF_ERROR(internal::At("--formula", polynomial.status()));
  std::vector<int> numbers;
  for (const std::string& name : found) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
    numbers.push_back(static_cast<int>(std::ranges::find(names, name) - names.begin()));
  }
  const int parameters = static_cast<int>(names.size()) - n;
  if (parameters == 0)
    return internal::BadInput("--formula has no parameter: all of its variables are columns");
  return NamedModel{{polynomial->Renumber(numbers), n, parameters}, std::move(names)};
}

}  // namespace polydisc::tools
