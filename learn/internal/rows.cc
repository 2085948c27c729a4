#include "learn/internal/rows.h"

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/internal/check.h"
#include "field/status_macros.h"
#include "functions/internal/limits.h"

namespace polydisc::internal {

absl::Status CheckWidth(const Rows& rows, size_t width, absl::string_view what) {
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != width)
      return BadInput("row ", i + 1, " has ", rows[i].size(), " ", what, ", not ", width);
  }
  return absl::OkStatus();
}

absl::StatusOr<ParametricModel> ModelFor(const Field& field, const Rows& inputs,
                                         const std::optional<ParametricModel>& given, int degree,
                                         bool intercept) {
  if (inputs.empty()) return BadInput("there are no rows");
  ASSIGN_OR_RETURN(ParametricModel model,
                   given ? *given
                         : ParametricModel::OfDegree(field, static_cast<int>(inputs[0].size()),
                                                     degree, intercept));
  if (model.polynomial.field() != field) return BadInput("the model is not over ", field.name());
  if (model.parameters < 1 || model.parameters > 500)
    return BadInput("a model needs from 1 to the limit of 500 parameters, not ", model.parameters);
  if (model.polynomial.num_variables() > model.inputs + model.parameters)
    return BadInput("the model has a variable that is neither an input nor a parameter");
  RETURN_IF_ERROR(CheckWidth(inputs, model.inputs, "inputs"));
  double bits = 0;
  for (const std::vector<Element>& row : inputs) {
    int64_t largest = 0;
    for (const Element& x : row) largest = std::max(largest, x.Bits());
    bits += (256 + static_cast<double>(largest) * std::max(1, model.polynomial.degree() - 1)) *
            static_cast<double>(model.polynomial.terms().size());
  }
  if (bits > 4 * kMaxPolynomialBits)
    return BadInput("the rows times the terms of the model are past the limit of 2 GB");
  return model;
}

}  // namespace polydisc::internal
