#include "field/theory/statement.h"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/parse.h"

namespace polydisc::internal {

void Refute(const char* file, int line, absl::string_view claim) {
  throw rc::detail::CaseResult(rc::detail::CaseResult::Type::Failure,
                               absl::StrCat(file, ":", line, ": ", claim));
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): RapidCheck holds the state.
int Trial::Int(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

Element Trial::AnyDigit(bool non_zero) {
  const int least = non_zero ? 1 : 0;
  if (!field_.has_finite_residue_field())
    return field_.FromRational(Rational(Int(least, 3), OneIn(4) ? -2 : 1));
  const uint64_t q = field_.residue_field().size();
  if (q > 5 && OneIn(3))
    return field_.FromDigit(q - Int(1, static_cast<int>(std::min<uint64_t>(q - 1, 1000))));
  return field_.FromDigit(Int(least, static_cast<int>(std::min<uint64_t>(q - 1, 4))));
}

Element Trial::Integer(int digits) {
  const Element pi = field_.Monomial(field_.step());
  Element sum;
  for (int i = Int(0, digits); i > 0; --i) sum = sum * pi + AnyDigit();
  return sum;
}

Element Trial::Unit() {
  const Element pi = field_.Monomial(field_.step());
  Element unit = AnyDigit(/*non_zero=*/true);
  unit += pi * Integer(3);
  if (OneIn(4)) unit = -unit / (field_.One() + pi * Integer(2));
  return unit;
}

Element Trial::AnyElement() {
  if (OneIn(10)) return {};
  const Element unit = Unit();
  return unit * field_.Monomial((Int(0, 5) + 2) % 6 * field_.step() - 2 * field_.step());
}

Element Trial::Near(const Element& x) {
  if (OneIn(4)) return x;
  const Element unit = Unit();
  return x + unit * field_.Monomial(GridValuation());
}

Verdict Verify(const Statement& statement, const Field& field, int cases, uint64_t seed) {
  Verdict verdict;
  bool shrinking = false;
  const auto property = [&] {
    Trial trial(field);
    if (!shrinking) ++verdict.cases;
    try {
      statement.body(trial);
    } catch (const rc::detail::CaseResult& failure) {
      // The last failure is the smallest.
      shrinking = true;
      verdict.counterexample = trial.notes() + failure.description;
      throw;
    }
    if (!shrinking && trial.non_trivial()) ++verdict.non_trivial;
  };
  rc::detail::TestParams params;
  params.seed = seed;
  params.maxSuccess = cases;
  rc::detail::TestListenerAdapter quiet;
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params, quiet,
                                std::unordered_map<std::string, rc::detail::Reproduce>());
  if (!result.is<rc::detail::SuccessResult>() && verdict.counterexample.empty()) {
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    verdict.counterexample = message.str();
  }
  return verdict;
}

std::vector<Field> StandardFields() {
  std::vector<Field> fields;
  for (const char* name : {"Q_2", "Q_5", "Q_4", "Q_2(2^(1/2))", "Q_2(zeta_12)", "F_2((t))",
                           "F_4((t^(1/2)))", "Q((t))"}) {
    fields.push_back(*ParseField(name));
  }
  return fields;
}

}  // namespace polydisc::internal
