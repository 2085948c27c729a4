#include "tools/cli/regress_report.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/table_options.h"
#include "tools/cli/terminal.h"

namespace polydisc::tools {
namespace {

constexpr size_t kShown = 10;
constexpr size_t kMostTermsShown = 120;

// Which rows the model passes through, and how many digits of the others it gets right.
std::string DescribeAgreement(const DataTable& table, const std::vector<Valuation>& agreement) {
  std::vector<std::string> lines;
  std::map<Rational, size_t> digits;
  size_t exact = 0;
  for (int row = 0; row < table.rows(); ++row) {
    if (!agreement[row].is_infinite()) {
      ++digits[agreement[row].value()];
    } else if (++exact <= kShown) {
      lines.push_back(absl::StrCat(table.line(row)));
    }
  }
  std::string text = absl::StrCat("  passes through ", exact, " of ", Count(table.rows(), "row"));
  if (exact > 0)
    absl::StrAppend(&text, exact == 1 ? ": line " : ": lines ", absl::StrJoin(lines, ", "),
                    exact > kShown ? ", ..." : "");
  std::vector<std::string> counts;
  for (const auto& [valuation, rows] : digits) {
    if (counts.size() < kShown)
      counts.push_back(absl::StrCat(valuation.ToString(), " in ", Count(rows, "row")));
  }
  if (!digits.empty())
    absl::StrAppend(&text, "\n  digits right in the others: ", absl::StrJoin(counts, ", "),
                    digits.size() > kShown ? ", ..." : "");
  return text + "\n";
}

// "3 + O(5^4)". The centre is the simplest fraction in the disc, if that is much shorter than its
// digits, so that -1 does not show as 624.
std::string WithPrecision(const Disc& disc) {
  if (disc.is_point()) return disc.center().ToString();
  const Field& field = disc.field();
  const Rational known = disc.valuative_radius().value();
  // There p^(1/2) may be no element.
  if (field.generator() && !known.is_integer()) return disc.ToString();
  Element center = disc.ShortCenter();
  if (const std::optional<Element> simple = field.Reconstruct(center, known);
      simple && 2 * simple->Bits() <= center.Bits())
    center = *simple;
  const std::string power =
      known.is_integer() && known.sign() >= 0 ? known.ToString() : "(" + known.ToString() + ")";
  const std::string prime =
      field.is_padic() ? absl::StrCat(field.residue_field().prime()) : std::string("t");
  return absl::StrCat(center.is_zero() ? "" : center.ToString() + " + ", "O(", prime, "^", power,
                      ")");
}

// The model, to the digits that mean something. `names` are the parameters of a formula, or else
// the monomials that they multiply.
std::string DescribeFit(const std::string& target, const Regression::Fit& fit,
                        const std::vector<std::string>& inputs,
                        const std::vector<std::string>& names, bool is_formula) {
  constexpr size_t kLongestShown = 60;
  constexpr const char* kWhere = "--json and -o give the exact coefficients";
  if (fit.polynomial.terms().size() > kMostTermsShown && !is_formula) {
    return absl::StrCat(target, ": ", fit.polynomial.terms().size(), " of ", fit.parameters.size(),
                        " coefficients are not 0\n  ", kWhere, "\n");
  }
  const std::vector<std::string> exact = ToStrings(fit.parameters);
  const size_t longest = std::ranges::max(exact, {}, &std::string::size).size();
  const bool noisy = fit.agreed && !std::ranges::all_of(*fit.agreed, &Disc::is_point);
  if (noisy &&
      std::ranges::any_of(*fit.agreed, [](const Disc& d) { return !d.center().is_zero(); })) {
    std::vector<std::string> terms;
    for (size_t j = 0; j < names.size(); ++j) {
      const std::string value = WithPrecision((*fit.agreed)[static_cast<int>(j)]);
      if (is_formula) {
        terms.push_back(absl::StrCat(names[j], " = ", value));
      } else if (value != "0") {
        terms.push_back(absl::StrCat("(", value, ")", names[j] == "1" ? "" : "*" + names[j]));
      }
    }
    return absl::StrCat(target, is_formula ? ":\n  " : " = ",
                        absl::StrJoin(terms, is_formula ? "\n  " : " + "),
                        "\n  the rows agree on these digits only; ", kWhere, "\n");
  }
  if (noisy && longest > kLongestShown) {
    return absl::StrCat(target, ": no non-zero digit of the best fit stands out from chance\n  ",
                        kWhere, ", which have up to ", longest, " characters\n");
  }
  std::string text = absl::StrCat(target, " = ", fit.polynomial.ToString(inputs), "\n");
  for (size_t j = 0; j < names.size() && is_formula; ++j)
    absl::StrAppend(&text, "  ", names[j], " = ", exact[j], "\n");
  return text;
}

// A word is in brackets, so that its name does not read as part of the polynomial.
std::vector<std::string> VariablesToPrint(const ModelColumns& columns) {
  std::vector<std::string> names = columns.Variables();
  auto name = names.begin();
  for (const Vocabulary& vocabulary : columns.vocabularies) {
    for (int k = 0; k < vocabulary.inputs(); ++k, ++name) {
      if (vocabulary.kind != Vocabulary::Kind::kElement) *name = "[" + *name + "]";
    }
  }
  return names;
}

// The keys of one fit. The general polynomial's last parameter is its intercept.
Json KeysOf(const Regression::Fit& fit, const std::vector<std::string>& inputs,
            bool has_intercept) {
  std::vector<std::string> coefficients = ToStrings(fit.parameters);
  if (has_intercept) coefficients.pop_back();
  return {{"coefficients", coefficients},
          {"intercept", fit.polynomial.constant_term().ToString()},
          {"polynomial", fit.polynomial.ToString(inputs)},
          {"digits", ToStrings(fit.agreement)},
          {"agreed", fit.agreed ? ToJson(*fit.agreed) : Json()}};
}

}  // namespace

std::string RegressReport(const Arguments& arguments, const DataTable& table,
                          const ModelColumns& saved, const std::vector<std::string>& parameters,
                          const ValidatedRegression& validated, int rows_left_out) {
  const Regression& regression = validated.regression;
  const std::vector<std::string> inputs = VariablesToPrint(saved);
  if (arguments.Has("--json")) {
    const bool has_intercept = !arguments.Has("--formula") && !arguments.Has("--no-intercept");
    Json json = KeysOf(regression.fits[0], inputs, has_intercept);
    json["terms"] =
        std::vector<std::string>(parameters.begin(), parameters.end() - (has_intercept ? 1 : 0));
    json["targets"] = saved.targets;
    json["rows_left_out"] = rows_left_out;
    SetReal(json, "loss", regression.loss);
    SetReal(json, "lower_bound", regression.lower_bound);
    json["status"] = std::string(StatusName(regression.status));
    json["stopped_by"] = regression.stopped_by.empty() ? Json() : Json(regression.stopped_by);
    json["method"] = std::string(MethodName(regression.method));
    json["region"] = regression.region ? ToJson(*regression.region) : Json("K^n");
    json["rank_deficient"] = regression.rank_deficient;
    json["price"] = validated.price.ToString();
    SetReal(json, "held_out_loss", validated.held_out_loss);
    SetReal(json, "constant_held_out_loss", validated.constant_loss);
    for (size_t k = 1; k < saved.targets.size(); ++k)
      json["further_fits"].push_back(KeysOf(regression.fits[k], inputs, has_intercept));
    return DumpWithNotes(json);
  }
  std::string report;
  for (size_t k = 0; k < saved.targets.size(); ++k) {
    const Regression::Fit& fit = regression.fits[k];
    report += DescribeFit(saved.targets[k], fit, inputs, parameters, arguments.Has("--formula"));
    report += DescribeAgreement(table, fit.agreement);
  }
  if (arguments.Has("--price"))
    absl::StrAppend(&report, "price        ", validated.price.ToString(),
                    " for each coefficient that is not 0, which the loss includes\n");
  absl::StrAppend(&report, "loss         ", Describe(regression.loss), "\n");
  if (regression.lower_bound)
    absl::StrAppend(&report, "lower bound  ", Describe(*regression.lower_bound),
                    regression.region ? " for parameters in " + regression.region->ToString()
                                      : " over all parameters",
                    "\n");
  absl::StrAppend(&report, "status       ", StatusName(regression.status),
                  regression.stopped_by.empty() ? "" : " (" + regression.stopped_by + ")", "\n");
  if (validated.held_out_loss) {
    absl::StrAppend(&report, "held out     ", validated.held_out_loss->ToDecimal(),
                    ", where the best constant has ", validated.constant_loss->ToDecimal(), "\n");
  }
  // With a price, coefficients that give the same values may still differ in their loss.
  if (regression.rank_deficient && validated.price.is_zero()) {
    absl::StrAppend(&report, "The data are rank-deficient, so this ",
                    regression.status == Status::kOptimal ? "minimiser" : "fit",
                    " is not unique.\n");
  }
  return report + RowsLeftOut(rows_left_out) + TakeNotes();
}

}  // namespace polydisc::tools
