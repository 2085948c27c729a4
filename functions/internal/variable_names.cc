#include "functions/internal/variable_names.h"

#include <algorithm>
#include <array>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "field/internal/constant_expressions.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "geometry/internal/disc_syntax.h"

namespace polydisc::internal {
namespace {

// Runs of digits compare as numbers, so that x2 comes before x10.
std::string NaturalKey(absl::string_view name) {
  std::string key;
  for (size_t i = 0; i < name.size();) {
    size_t end = i;
    while (end < name.size() && absl::ascii_isdigit(name[end])) ++end;
    if (end > i) absl::StrAppend(&key, absl::Dec(end - i, absl::kZeroPad9));
    end = std::max(end, i + 1);
    absl::StrAppend(&key, name.substr(i, end - i));
    i = end;
  }
  return key;
}

void CollectNames(const Field& field, const Syntax& syntax, std::vector<const Syntax*>& names) {
  if (IsDiscLiteral(syntax)) return;
  if (syntax.kind == Syntax::Kind::kName && !NamesConstant(field, syntax.name))
    names.push_back(&syntax);
  for (const Syntax& child : syntax.children) CollectNames(field, child, names);
}

bool Mentions(const Syntax& syntax, absl::string_view name) {
  return (syntax.kind == Syntax::Kind::kName && syntax.name == name) ||
         std::ranges::any_of(syntax.children,
                             [&](const Syntax& child) { return Mentions(child, name); });
}

// A name as the product that it may stand for: "x1y" gives x1 and y. An underscore makes it one
// name.
std::vector<std::string> FactorsOf(absl::string_view name) {
  std::vector<std::string> factors;
  for (size_t i = 0; i < name.size(); ++i) {
    if (i == 0 || (absl::ascii_isalpha(name[i]) && name[i - 1] != '_')) factors.emplace_back();
    factors.back() += name[i];
  }
  return factors;
}

bool IsGreek(absl::string_view name) {
  constexpr std::array kLetters = {"mu", "nu", "xi", "eta", "phi", "psi", "chi", "rho", "tau"};
  return std::ranges::count(kLetters, name) > 0;
}

// Fails for a name that may be a product without its star: `xy`, a short name such as `ax` beside
// `x`, or two pairs of letters that share one, as `ab` and `bc` do.
absl::Status CheckNoProducts(const Field& field, const std::vector<std::string>& names) {
  const absl::flat_hash_set<absl::string_view> known(names.begin(), names.end());
  absl::flat_hash_map<char, int> in_pairs;
  for (const std::string& name : names) {
    if (name.size() != 2 || !absl::ascii_isalpha(name[1]) || IsGreek(name)) continue;
    for (const char letter : name) ++in_pairs[letter];
  }
  for (const std::string& name : names) {
    const std::vector<std::string> factors = FactorsOf(name);
    if (factors.size() < 2 || IsGreek(name)) continue;
    const auto is_known = [&](const std::string& factor) {
      return known.contains(factor) || NamesConstant(field, factor);
    };
    const auto is_usual = [&](const std::string& factor) {
      return is_known(factor) || factor == "x" || factor == "y" || factor == "z";
    };
    if (std::ranges::all_of(factors, is_usual) ||
        (factors.size() <= 3 && std::ranges::any_of(factors, is_known)) ||
        (name.size() == 2 && std::max(in_pairs[name[0]], in_pairs[name[1]]) > 1))
      return BadInput("'", name, "' may be a product, which is written ",
                      absl::StrJoin(factors, "*"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckUnlisted(const Field& field, const Syntax& syntax,
                           const std::vector<std::string>& variables) {
  constexpr const char* kWayOut = "; if it is an unknown, list the unknowns with --variables";
  if (const absl::Status status = CheckNoProducts(field, variables); !status.ok())
    return BadInput(status.message(), kWayOut);
  for (const char* name : {"p", "pi"}) {
    if (std::ranges::count(variables, name) > 0)
      return BadInput("'", name, "' may mean the prime or a uniformiser, which must be written out",
                      kWayOut);
  }
  for (const char* name : {"x", "y"}) {
    if (NamesConstant(field, name) && Mentions(syntax, name))
      return BadInput("'", name, "' is the generator of ", field.name(),
                      ", and no unknown; give the generator another name, or list the unknowns "
                      "with --variables");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<std::string>> FindVariables(const Field& field, const Syntax& syntax,
                                                       std::vector<std::string> given) {
  absl::flat_hash_set<std::string> known;
  for (const std::string& name : given) {
    if (!IsName(name)) return BadInput("'", name, "' cannot be the name of a variable");
    if (NamesConstant(field, name))
      return BadInput("'", name, "' is an element of ", field.name(),
                      ", so it cannot be a variable");
    if (!known.insert(name).second) return BadInput("the variable '", name, "' is listed twice");
  }
  std::vector<const Syntax*> names;
  CollectNames(field, syntax, names);
  const bool listed = !given.empty();
  for (const Syntax* name : names) {
    if (!known.insert(name->name).second) continue;
    if (listed)
      return name->Error("'", name->name, "' is not among the variables ",
                         absl::StrJoin(given, ", "));
    given.push_back(name->name);
  }
  if (given.size() > kMaxVariables)
    return BadInput(given.size(), " variables are past the limit of ", kMaxVariables);
  if (listed) return given;
  std::vector<std::pair<std::string, std::string>> keyed;
  keyed.reserve(given.size());
  for (const std::string& name : given) keyed.emplace_back(NaturalKey(name), name);
  std::ranges::sort(keyed);
  for (size_t i = 0; i < keyed.size(); ++i) given[i] = std::move(keyed[i].second);
  return given;
}

}  // namespace polydisc::internal
