#include "tools/cli/classify_report.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "tools/cli/markup.h"
#include "tools/cli/table_options.h"

namespace polydisc::tools {
namespace {

// What the report says of one column. One in several dimensions has a hull for each.
struct Input {
  std::string name;
  ColumnKind kind;
  const DiscModel::Hull* hull = nullptr;
  double variance_share = 0;
};

std::vector<Input> InputsIn(const Training& training) {
  const DiscModel* model = training.model->disc_model();
  const std::vector<Feature> kinds = training.model->Inputs();
  std::vector<Input> inputs;
  for (size_t j = 0; j < training.model->columns().inputs.size(); ++j) {
    const std::string& name = training.model->columns().inputs[j];
    if (inputs.empty() || inputs.back().name != name)
      inputs.push_back({name, kinds.empty() ? ColumnKind::kDiscs : kinds[j].kind(),
                        model != nullptr ? &model->hulls()[j] : nullptr});
    if (j < training.variance_shares.size())
      inputs.back().variance_share += training.variance_shares[j];
  }
  return inputs;
}

const char* KindName(const Input& input) {
  constexpr std::array kNames = {"discs", "hierarchy", "real", "categorical", "tags"};
  return kNames[static_cast<size_t>(input.kind)];
}

// Of a trait, against a column of real numbers.
std::optional<double> SlopeOf(const Training& training, const Input& input) {
  if (!training.labels.empty() || input.kind != ColumnKind::kNumbers) return std::nullopt;
  if (!training.effects) return (input.hull->scores[1] - input.hull->scores[0]) / input.hull->unit;
  for (const TraitFit::Effect& effect : training.effects->effects) {
    if (effect.feature >= 0 && training.model->columns().inputs[effect.feature] == input.name)
      return effect.estimate;
  }
  return 0;
}

void AddEffects(const TraitFit& fit, Json& json) {
  json["effects"] = Json::array();
  for (const auto& [name, feature, estimate, error, interval, p_value] : fit.effects) {
    json["effects"].push_back({{"name", name},
                               {"estimate", estimate},
                               {"standard_error", error},
                               {"lower", interval.lower},
                               {"upper", interval.upper},
                               {"p_value", p_value}});
  }
  json.update({{"model", "trait"},
               {"rows", fit.rows},
               {"species", fit.species},
               {"rows_with_gaps", fit.rows_with_gaps},
               {"process", fit.process},
               {"drift", fit.drift},
               {"noise", fit.noise},
               {"specimen_variance", fit.specimens ? Json(*fit.specimens) : Json()},
               {"lambda", fit.lambda},
               {"log_likelihood", fit.log_likelihood},
               {"degrees_of_freedom", fit.degrees_of_freedom}});
}

// The significant digits that tell an interval's ends apart, and that spell out a number such as a
// year.
int DigitsFor(const DiscModel::Interval& interval) {
  constexpr double kMostDigits = 9;
  const double size = std::max(std::abs(interval.lower), std::abs(interval.upper));
  if (!(interval.upper > interval.lower) || !std::isfinite(size)) return 3;
  const double whole = std::floor(std::log10(size)) + 1;
  const double needed = whole + 1 - std::floor(std::log10(interval.upper - interval.lower));
  return static_cast<int>(
      std::clamp(std::max(needed, whole <= kMostDigits ? whole : 0), 3.0, kMostDigits));
}

std::string EffectsReport(const TraitFit& fit) {
  constexpr size_t kMostLines = 40;
  const auto shown = absl::MakeSpan(fit.effects).subspan(0, kMostLines);
  int width = 6;
  for (const TraitFit::Effect& effect : shown)
    width = std::max(width, static_cast<int>(effect.name.size()));
  std::string report = absl::StrFormat("\n%-*s %10s %10s %22s %8s\n", width, "effect", "estimate",
                                       "std. error", "95% interval", "p");
  for (const auto& [name, feature, estimate, error, interval, p_value] : shown) {
    const int digits = DigitsFor(interval);
    absl::StrAppendFormat(
        &report, "%-*s %10.*g %10.4g %22s %8.2g\n", width, name, std::max(digits, 4), estimate,
        error, absl::StrFormat("%.*g to %.*g", digits, interval.lower, digits, interval.upper),
        p_value);
  }
  if (shown.size() < fit.effects.size())
    absl::StrAppend(&report, "and ", Count(fit.effects.size() - shown.size(), "more effect"),
                    ", which --json gives\n");
  if (fit.effects.size() > 1)
    report += "These are not shrunk. Predictions shrink the weak ones towards 0.\n";
  absl::StrAppendFormat(&report,
                        "\n%s: lambda %.3f, drift %.4g for each unit of length, noise %.4g",
                        fit.process, fit.lambda, fit.drift, fit.noise);
  if (fit.specimens)
    absl::StrAppendFormat(&report, " between species and %.4g within one", *fit.specimens);
  absl::StrAppendFormat(&report,
                        "\nrestricted log-likelihood %.3f, with %d degrees of freedom left\n",
                        fit.log_likelihood, fit.degrees_of_freedom);
  return report;
}

// The root of a trait's mean square error.
double ErrorAt(const Training& training, double r_squared) {
  return training.deviation * std::sqrt(std::max(0.0, 1 - r_squared));
}

// The model 'discs' looks at each column alone, and so cannot see a congruence among several. This
// says so if it is within two standard errors of guessing.
const char* SuggestionFor(const Training& training) {
  const std::vector<Input> inputs = InputsIn(training);
  const auto holds_discs = [](const Input& input) {
    return input.hull != nullptr && input.hull->kind() == ColumnKind::kDiscs;
  };
  const double error =
      std::sqrt(training.score.baseline * (1 - training.score.baseline) / training.table.rows());
  if (training.labels.empty() || training.score.baseline == 1 ||
      std::ranges::count_if(inputs, holds_discs) < 2 ||
      training.score.validated.value_or(1) > training.score.baseline + 2 * error)
    return nullptr;
  return "This is no better than the commonest class. If the class depends on a congruence among "
         "the columns, try --model linear.";
}

}  // namespace

std::string ClassifyJson(const Training& training) {
  const bool trait = training.labels.empty();
  const std::string measure = trait ? "r_squared" : "accuracy";
  const auto or_null = [](std::optional<double> x) { return x ? Json(*x) : Json(); };
  Json json = {{"rows", training.table.rows()},
               {"rows_left_out", training.rows_left_out},
               {"inputs", Json::array()},
               {"kinds", Json::array()},
               {"classes", training.model->columns().classes},
               {"training_" + measure, training.score.training},
               {"cross_validated_" + measure, or_null(training.score.validated)},
               {"baseline_" + measure, training.score.baseline},
               {"regularization", or_null(training.regularization)},
               {"readings", training.readings}};
  for (const Input& input : InputsIn(training)) {
    json["inputs"].push_back(input.name);
    json["kinds"].push_back(KindName(input));
    if (!trait) continue;
    json["variance_shares"].push_back(input.variance_share);
    json["slopes"].push_back(or_null(SlopeOf(training, input)));
  }
  const Model& model = *training.model;
  json["model"] = model.tree_classifier() != nullptr     ? "trees"
                  : model.disc_model() != nullptr        ? "discs"
                  : model.linear_classifier() != nullptr ? "linear"
                                                         : "threshold";
  if (training.effects) AddEffects(*training.effects, json);
  if (training.distance) {
    json["training_distance"] = training.distance->training;
    json["cross_validated_distance"] = or_null(training.distance->validated);
    json["baseline_distance"] = training.distance->baseline;
  }
  if (const char* suggestion = SuggestionFor(training)) json["suggestion"] = suggestion;
  if (const LinearClassifier* linear = training.model->linear_classifier()) {
    json["form"] = ToStrings(linear->form());
    json["rule"] =
        linear->Rule(training.model->columns().inputs, training.model->columns().classes);
  }
  if (trait) {
    json["cross_validated_error"] =
        training.score.validated ? Json(ErrorAt(training, *training.score.validated)) : Json();
    json["baseline_error"] = training.deviation;
  }
  return DumpWithNotes(json);
}

std::string ClassifyReport(const Training& training) {
  const bool trait = training.labels.empty();
  const std::vector<Input> inputs = InputsIn(training);
  const bool on_trees = training.model->tree_classifier() != nullptr;
  const Classification::Scores distance = training.distance.value_or(Classification::Scores());
  std::string rows =
      Count(training.effects ? training.effects->rows : training.table.rows(), "row");
  if (training.effects && training.effects->specimens)
    rows += " of " + Count(training.effects->species, "species", "species");
  if (training.effects && training.effects->rows_with_gaps > 0)
    absl::StrAppend(&rows, " (", training.effects->rows_with_gaps, " with gaps)");
  std::string report = absl::StrCat(
      rows, ", ", Count(inputs.size(), "input"),
      trait ? "" : ", " + Count(training.model->columns().classes.size(), "class", "classes"),
      training.logarithms.contains(training.columns.targets[0]) ? ", on the scale of logarithms\n"
                                                                : "\n");
  report += RowsLeftOut(training.rows_left_out);
  const auto show = [&](const char* title, double score, double mean_distance) {
    absl::StrAppendFormat(&report, "%-17s", title);
    if (trait)
      absl::StrAppendFormat(&report, "R^2 %.3f, error %.3g\n", score, ErrorAt(training, score));
    if (training.distance) absl::StrAppendFormat(&report, "distance %.3g, ", mean_distance);
    if (!trait)
      absl::StrAppendFormat(&report, "%saccuracy %.1f%%\n",
                            training.arguments.Has("--balanced") ? "balanced " : "", 100 * score);
  };
  show("training", training.score.training, distance.training);
  if (training.score.validated)
    show("cross-validated", *training.score.validated, distance.validated.value_or(0));
  show(trait               ? "always the mean"
       : training.distance ? "best one class"
                           : "commonest class",
       training.score.baseline, distance.baseline);
  // A hierarchy alone has no weights to hold back.
  if (training.regularization && !training.effects &&
      !(on_trees && inputs.size() == 1 && inputs[0].kind == ColumnKind::kVertices))
    absl::StrAppendFormat(&report, "regularisation   %.3g\n", *training.regularization);
  for (const Input& input : inputs) {
    if (!trait && ((input.hull == nullptr && !on_trees) || inputs.size() == 1)) break;
    absl::StrAppend(&report, "'", input.name, "': ", KindName(input));
    if (const std::optional<double> slope = SlopeOf(training, input); slope && !training.effects)
      absl::StrAppendFormat(&report, ", slope %.3g", *slope);
    if (trait)
      absl::StrAppend(&report, ", ", std::lround(100 * input.variance_share), "% of the variance");
    report += "\n";
  }
  if (training.effects) report += EffectsReport(*training.effects);
  if (const LinearClassifier* linear = training.model->linear_classifier()) {
    constexpr size_t kMostLines = 12;
    const std::vector<std::string> rule =
        linear->Rule(training.model->columns().inputs, training.model->columns().classes);
    for (size_t k = 0; k < std::min(rule.size(), kMostLines); ++k) report += rule[k] + "\n";
    if (rule.size() > kMostLines)
      absl::StrAppend(&report, "and ", Count(rule.size() - kMostLines, "more line"),
                      ", which --json gives\n");
  }
  if (const char* suggestion = SuggestionFor(training)) absl::StrAppend(&report, suggestion, "\n");
  return report;
}

}  // namespace polydisc::tools
