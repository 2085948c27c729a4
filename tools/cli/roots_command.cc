#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/pari.h"
#include "functions/parse.h"
#include "search/internal/roots/equation_roots.h"
#include "search/roots.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"

namespace polydisc::tools {

namespace {

std::string BeyondNote(const Rational& known_from) {
  return absl::StrCat(
      "the leading coefficient may be 0, so the digits cannot decide whether there "
      "are roots of valuation below ",
      known_from.ToString());
}

// Of an exact polynomial, each disc is one root. Otherwise the roots in a disc may differ.
std::string RootsReport(const InexactRoots& roots, bool exact, const Field& field,
                        const std::string& variable) {
  size_t certain = 0;
  bool complete = !roots.known_from;
  for (const auto& [disc, count, in_field] : roots.clusters) {
    if (in_field) certain += exact || disc.is_point() ? 1 : count;
    complete = complete && in_field;
  }
  std::string report = absl::StrCat(Count(certain, "root"), " in ", field.name(),
                                    complete ? "\n" : ", and perhaps more\n");
  for (const auto& [disc, count, in_field] : roots.clusters) {
    const bool plain = disc.is_point() || (field.is_q_p() && disc.is_rational());
    absl::StrAppend(&report, "  ", variable, plain ? " = " : " in ",
                    plain && !disc.is_point() ? *ToPari(disc) : disc.ToString());
    if (!in_field) {
      absl::StrAppend(&report, ": ", count,
                      " roots, but the digits cannot decide whether they all lie in ",
                      field.name());
    } else if (count > 1 && !exact && !disc.is_point()) {
      absl::StrAppend(&report, ": ", count, " roots, which may be equal");
    } else if (count > 1) {
      absl::StrAppend(&report, ", multiplicity ", count);
    }
    report += "\n";
  }
  if (roots.known_from) absl::StrAppend(&report, "  ", BeyondNote(*roots.known_from), "\n");
  return report;
}

// Two assignments for gp. As in its polrootspadic, a repeated root is listed once.
absl::StatusOr<std::string> RootsForGp(const DiscPolynomial& f,
                                       const std::vector<std::string>& names,
                                       const InexactRoots& roots) {
  constexpr const char* kNoList =
      ", so there is no whole list for --gp; without it you get what is known";
  std::vector<std::string> listed;
  for (const InexactRoots::Cluster& cluster : roots.clusters) {
    ASSIGN_OR_RETURN(std::string text, ToPari(cluster.disc));
    if (!cluster.in_field)
      return internal::BadInput("the digits cannot decide whether the roots at ", text, " lie in ",
                                f.field().name(), kNoList);
    listed.push_back(std::move(text));
  }
  if (roots.known_from) return internal::BadInput(BeyondNote(*roots.known_from), kNoList);
  ASSIGN_OR_RETURN(const std::string polynomial, ToPari(f, names));
  return absl::StrCat("polynomial = ", polynomial, ";\nroots = [", absl::StrJoin(listed, ", "),
                      "];\n");
}

absl::StatusOr<std::string> RunRoots(const Arguments& arguments) {
  if (arguments.Has("--gp") && arguments.Has("--json"))
    return internal::BadInput("give one of --gp and --json");
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const std::string text, ExpressionOf(arguments, "POLYNOMIAL"));
  std::vector<std::string> names;
  ASSIGN_OR_RETURN(const DiscPolynomial f, ParseEquation(field, text, &names));
  if (names.size() > 1)
    return internal::BadInput("roots need a polynomial in one variable, and this has '", names[0],
                              "' and '", names[1], "'");
  ASSIGN_OR_RETURN(
      const InexactRoots roots,
      internal::EquationRoots(f, static_cast<int>(arguments.Integer("--precision").value_or(20))));
  if (arguments.Has("--gp")) return RootsForGp(f, names, roots);
  if (!arguments.Has("--json"))
    return RootsReport(roots, f.parts().size() == 1, field, names.empty() ? "x" : names[0]);
  Json list = Json::array();
  for (const auto& [disc, count, in_field] : roots.clusters) {
    list.push_back(ToJson(disc));
    list.back().update({{"multiplicity", count}, {"in_field", in_field ? Json(true) : Json()}});
  }
  return Dump({{"variables", names},
               {"roots", list},
               {"known_from", roots.known_from ? Json(roots.known_from->ToString()) : Json()}});
}

}  // namespace

Command RootsCommand() {
  return {
      "roots", "Find every root of a polynomial in K, with its multiplicity",
      "polydisc roots --field Q_5 'x^3 + x' --precision 10",
      FieldOptions() +
          Options{
              Option::Text("POLYNOMIAL", "",
                           "In one variable, or an equation; coefficients may be like 1 + "
                           "O(5^6); @FILE reads it from a file")
                  .Required(),
              Option::Integer("--precision", 1, 100'000,
                              "Digits; 20 by default. Inexact coefficients give all that they can"),
              Option::Switch("--gp", "Print the polynomial and its roots as input for PARI/GP"),
              EncodingOption(), JsonOption()},
      RunRoots};
}

}  // namespace polydisc::tools
