#include "learn/linear_classifier.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/polynomial.h"
#include "search/internal/echelon.h"

namespace polydisc {
namespace {

int Likeliest(const std::vector<double>& probabilities) {
  return static_cast<int>(std::ranges::max_element(probabilities) - probabilities.begin());
}

}  // namespace

struct LinearClassifier::Parts {
  // Those of the smallest region that holds x and has a valuative radius below `above`.
  const std::vector<double>& At(const Element& x, const Valuation& above) const {
    for (const Rational& radius : radii) {
      if (!(Valuation(radius) < above)) continue;
      if (const auto found = numbers.find(Disc::FromValuative(field, x, radius));
          found != numbers.end())
        return regions[found->second].probabilities;
    }
    return otherwise;
  }

  Field field;
  std::vector<Element> form;
  std::vector<Region> regions;
  std::vector<double> otherwise;
  absl::flat_hash_map<Disc, size_t> numbers = {};
  std::vector<Rational> radii = {};  // Of the regions, the smallest disc's first.
};

absl::StatusOr<LinearClassifier> LinearClassifier::Create(const Field& field,
                                                          std::vector<Element> form,
                                                          std::vector<Region> regions,
                                                          std::vector<double> otherwise) {
  using internal::BadInput;
  Parts parts{field, std::move(form), std::move(regions), std::move(otherwise)};
  const auto are_probabilities = [&](const std::vector<double>& own) {
    return !own.empty() && own.size() == parts.otherwise.size() &&
           std::ranges::all_of(own, [](double x) { return x >= 0 && x <= 1; });
  };
  if (!are_probabilities(parts.otherwise))
    return BadInput("there must be a probability for each class");
  for (const auto& [disc, probabilities] : parts.regions) {
    if (!are_probabilities(probabilities))
      return BadInput("the region ", disc.ToString(), " needs a probability for each class");
    if (disc.field() != field || disc.is_point() || !disc.is_rational())
      return BadInput("the region ", disc.ToString(), " is no class of congruence in ",
                      field.name());
    RETURN_IF_ERROR(field.CheckDigits(field.One(), disc.valuative_radius().value().Abs()));
    if (!parts.numbers.emplace(disc, parts.numbers.size()).second)
      return BadInput("the region ", disc.ToString(), " is given twice");
    parts.radii.push_back(disc.valuative_radius().value());
  }
  std::ranges::sort(parts.radii, std::greater());
  parts.radii.erase(std::unique(parts.radii.begin(), parts.radii.end()), parts.radii.end());
  return LinearClassifier(std::make_shared<const Parts>(std::move(parts)));
}

const Field& LinearClassifier::field() const { return parts_->field; }
const std::vector<Element>& LinearClassifier::form() const { return parts_->form; }
const std::vector<LinearClassifier::Region>& LinearClassifier::regions() const {
  return parts_->regions;
}
const std::vector<double>& LinearClassifier::otherwise() const { return parts_->otherwise; }

const std::vector<double>& LinearClassifier::Probabilities(absl::Span<const Element> inputs) const {
  POLYDISC_CHECK(inputs.size() == form().size());
  return parts_->At(internal::Dot(form(), inputs), Valuation::Infinity());
}

int LinearClassifier::Predict(absl::Span<const Element> inputs) const {
  return Likeliest(Probabilities(inputs));
}

std::vector<std::string> LinearClassifier::Rule(const std::vector<std::string>& inputs,
                                                const std::vector<std::string>& classes) const {
  // A region needs no line if it has the class of the one around it.
  std::map<std::pair<Rational, int>, std::vector<std::string>> centers;
  for (const auto& [disc, probabilities] : regions()) {
    const int label = Likeliest(probabilities);
    if (label != Likeliest(parts_->At(disc.center(), disc.valuative_radius())))
      centers[{-disc.valuative_radius().value(), label}].push_back(disc.center().ToString());
  }
  std::vector<std::string> lines;
  std::string name = Polynomial::Affine(field(), form(), {}).ToString(inputs);
  if (centers.size() > 1) lines.push_back("f = " + std::exchange(name, "f"));
  for (auto& [key, own] : centers) {
    std::ranges::sort(own, {},
                      [](const std::string& text) { return std::pair(text.size(), text); });
    lines.push_back(absl::StrCat(classes[key.second], " where ", name, " = ",
                                 absl::StrJoin(own, " or "), " mod ",
                                 field().Monomial(-key.first).ToString()));
  }
  lines.push_back(classes[Likeliest(otherwise())] + (lines.empty() ? " always" : " otherwise"));
  return lines;
}

}  // namespace polydisc
