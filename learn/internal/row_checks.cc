#include "learn/internal/row_checks.h"

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"

namespace polydisc::internal {

absl::StatusOr<PackedRows> Pack(const Rows& rows, absl::string_view what) {
  const size_t width = rows.empty() ? 0 : rows[0].size();
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != width)
      return BadInput("row ", i + 1, " has ", rows[i].size(), " ", what, ", not ", width);
  }
  PackedRows packed(static_cast<int>(width));
  packed.Reserve(static_cast<int>(rows.size()));
  for (const std::vector<Element>& row : rows) packed.Append(row);
  return packed;
}

absl::StatusOr<ParametricModel> ModelFor(const Field& field, const PackedRows& inputs,
                                         const std::optional<ParametricModel>& given, int degree,
                                         bool intercept) {
  if (inputs.rows() == 0) return BadInput("there are no rows");
  ASSIGN_OR_RETURN(
      ParametricModel model,
      given ? *given : ParametricModel::OfDegree(field, inputs.width(), degree, intercept));
  if (model.polynomial.field() != field) return BadInput("the model is not over ", field.name());
  if (model.parameters == 0 && !given)
    return BadInput("there is nothing to fit: the model has no input and no intercept");
  if (model.parameters < 1 || model.parameters > 500)
    return BadInput("a model needs from 1 to the limit of 500 parameters, not ", model.parameters);
  if (model.polynomial.num_variables() > model.inputs + model.parameters)
    return BadInput("the model has a variable that is neither an input nor a parameter");
  if (inputs.width() != model.inputs)
    return BadInput("row 1 has ", inputs.width(), " inputs, not ", model.inputs);
  // Higher powers of the inputs are longer than the inputs.
  const int growth = std::max(1, model.polynomial.degree() - 1);
  const auto terms = static_cast<double>(model.polynomial.terms().size());
  double bits = 0;
  for (int i = 0; i < inputs.rows(); ++i) {
    int64_t largest = 0;
    for (const int64_t word : inputs.words(i)) largest |= std::abs(word);
    largest = Rational(largest).Bits();
    for (auto j = static_cast<int>(inputs.words(i).size()); j < inputs.width(); ++j)
      largest = std::max(largest, inputs.at(i, j).Bits());
    bits += (256 + static_cast<double>(largest) * growth) * terms;
  }
  if (bits > 4 * kMaxPolynomialBits)
    return BadInput("the rows times the terms of the model are past the limit of 2 GB");
  return model;
}

}  // namespace polydisc::internal
