// Runs the statements of the theory, the same that `bazel test` runs, on as many cases as asked.

#include <algorithm>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "embedding/theory/embedding_theory.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/theory/field_theory.h"
#include "functions/theory/function_theory.h"
#include "geometry/theory/geometry_theory.h"
#include "learn/theory/learning_theory.h"
#include "search/theory/search_theory.h"
#include "tools/cli/command_line.h"

namespace polydisc::tools {
namespace {

using internal::Statement;

// Those whose name or label contains one of the words.
absl::StatusOr<std::vector<Statement>> Chosen(const std::vector<std::string>& words) {
  std::vector<Statement> all;
  for (const auto list :
       {internal::FieldStatements, internal::DiscStatements, internal::MetricStatements,
        internal::FunctionStatements, internal::EvaluatorStatements, internal::EmbeddingStatements,
        internal::MinimumStatements, internal::OptimiserStatements, internal::EquationStatements,
        internal::PlaceStatements, internal::LearningStatements}) {
    std::ranges::move(list(), std::back_inserter(all));
  }
  const auto matches = [](const Statement& statement, const std::string& word) {
    return absl::StrContains(absl::AsciiStrToLower(statement.name + " " + statement.source),
                             absl::AsciiStrToLower(word));
  };
  for (const std::string& word : words) {
    if (std::ranges::none_of(all,
                             [&](const Statement& statement) { return matches(statement, word); }))
      return internal::BadInput("no statement matches '", word, "'; --list shows them");
  }
  std::erase_if(all, [&](const Statement& statement) {
    return !words.empty() && std::ranges::none_of(words, [&](const std::string& word) {
      return matches(statement, word);
    });
  });
  return all;
}

absl::StatusOr<std::string> RunVerify(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::vector<Statement> statements, Chosen(arguments.All("NAME")));
  if (arguments.Has("--list")) {
    std::string list;
    for (const Statement& statement : statements)
      absl::StrAppendFormat(&list, "%-44s %s\n", statement.name, statement.source);
    return list;
  }
  std::vector<Field> fields;
  for (const std::string& name : arguments.All("--field")) {
    ASSIGN_OR_RETURN(Field field, ParseField(name));
    fields.push_back(std::move(field));
  }
  if (fields.empty()) fields = internal::StandardFields();
  RETURN_IF_ERROR(internal::WriteFile("-", absl::StrFormat("%-44s %-17s %6s %11s\n", "statement",
                                                           "field", "cases", "non-trivial")));
  int held = 0;
  int failed = 0;
  for (const Statement& statement : statements) {
    for (const Field& field : fields) {
      std::string row = absl::StrFormat("%-44s %-17s ", statement.name, field.name());
      if (statement.AppliesTo(field)) {
        const internal::Verdict verdict =
            Verify(statement, field, static_cast<int>(arguments.Integer("--cases").value_or(100)),
                   arguments.Integer("--seed").value_or(1));
        const bool holds = verdict.counterexample.empty();
        absl::StrAppendFormat(&row, "%6d %11d  %s\n", verdict.cases, verdict.non_trivial,
                              holds ? "holds" : "FAILS\n" + verdict.counterexample);
        ++(holds ? held : failed);
      } else {
        row += "skipped: it needs a finite residue field\n";
      }
      RETURN_IF_ERROR(internal::WriteFile("-", row));
    }
  }
  const std::string count = absl::StrCat(held, " held, ", failed, " failed");
  if (failed > 0) return absl::InternalError(count);
  return count + "\n";
}

}  // namespace
}  // namespace polydisc::tools

int main(int argc, char** argv) {
  using polydisc::tools::Option;
  return polydisc::tools::Main(
      {"verify",
       "Checks the theory against the implementation, on random cases.",
       "verify --field Q_4 --cases 2000 geodesic",
       {Option::Text("NAME", "", "Only the statements with this in their name or label").Repeated(),
        Option::Text("--field", "K", "Repeat it for several; by default one of each kind")
            .Repeated(),
        Option::Integer("--cases", 1, 100'000'000, "For each statement and field; 100 by default"),
        Option::Integer("--seed", 0, INT64_MAX, "1 by default"),
        Option::Switch("--list", "Print each statement with its label in the paper")},
       polydisc::tools::RunVerify},
      argc, argv);
}
