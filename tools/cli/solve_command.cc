#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"
#include "field/support/workers.h"
#include "functions/parse.h"
#include "search/everywhere.h"
#include "search/internal/budget.h"
#include "search/solve.h"
#include "tools/cli/checkpoint_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/watchdog.h"

namespace polydisc::tools {

namespace {

// One system, and its answer in the form that is asked for.
struct Question {
  int line = 0;  // In a batch.
  std::vector<std::string> variables;
  std::vector<DiscPolynomial> equations;
  SolveOptions options;
  absl::Status status;
  std::string report;
  Json json;
};

Json OrNull(std::optional<bool> answer) { return answer ? Json(*answer) : Json(); }

// For a report that shows no solution, and so no unknown.
void StateUnknowns(Question& question) {
  question.report.pop_back();
  absl::StrAppend(&question.report, question.line == 0 ? "\n  " : "; ", "unknowns: ",
                  question.variables.empty() ? "none" : absl::StrJoin(question.variables, ", "),
                  "\n");
}

absl::Status AnswerEverywhere(Question& question, bool as_json) {
  const SolveOptions& options = question.options;
  ASSIGN_OR_RETURN(
      const Places places,
      SolveEverywhere(static_cast<int>(question.variables.size()), question.equations,
                      {options.projective, options.limits, options.threads, options.seed}));
  question.report = places.BriefReport();
  StateUnknowns(question);
  if (!as_json) return absl::OkStatus();
  question.json.update({{"soluble", OrNull(places.soluble())},
                        {"insoluble_at", places.InsolubleAt()},
                        {"undecided_at", places.UndecidedAt()}});
  return absl::OkStatus();
}

Json ProofJson(const Solution& solution, const std::vector<std::string>& variables) {
  const bool hensel = solution.proof == Solution::Proof::kHensel;
  Json proof = {{"by", std::string(ProofName(solution.proof))},
                {"reason", Reason(solution, variables)}};
  if (!hensel) return proof;
  for (const int i : solution.unknowns) proof["unknowns"].push_back(variables[i]);
  proof["jacobian_valuation"] = solution.jacobian_valuation.ToString();
  return proof;
}

absl::Status AnswerOver(const Field& field, Question& question, bool as_json) {
  const std::vector<std::string>& variables = question.variables;
  ASSIGN_OR_RETURN(const Solutions found, Solve(field, static_cast<int>(variables.size()),
                                                question.equations, question.options));
  question.report = question.line == 0 ? found.BriefReport(variables) : found.OneLine(variables);
  if (found.solutions.empty()) StateUnknowns(question);
  if (!as_json) return absl::OkStatus();
  Json& json = question.json;
  json.update({{"soluble", OrNull(found.soluble)},
               {"solutions", Json::array()},
               {"proofs", Json::array()}});
  for (const Solution& solution : found.solutions) {
    json["solutions"].push_back(ToJson(solution.polydisc));
    json["proofs"].push_back(ProofJson(solution, variables));
  }
  if (question.options.all) json["complete"] = found.complete;
  json["stopped_by"] = found.stopped_by.empty() ? Json() : Json(found.stopped_by);
  json["parts"] = found.parts;
  return absl::OkStatus();
}

absl::Status ReadQuestion(const Arguments& arguments, const Field& field,
                          const std::vector<std::string>& texts, Question& question) {
  question.variables = arguments.List("--variables");
  ASSIGN_OR_RETURN(question.equations, ParseEquations(field, texts, question.variables));
  if (!arguments.Has("--start")) return absl::OkStatus();
  ASSIGN_OR_RETURN(question.options.start, PolydiscOf(arguments, "--start", field,
                                                      static_cast<int>(question.variables.size())));
  return absl::OkStatus();
}

// The lines of a file that hold equations, by number. A semicolon may stand for a comma.
absl::StatusOr<std::vector<std::pair<int, std::string>>> LinesOfEquations(
    const std::string& path, const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::string text, TextAt(path, arguments));
  std::vector<std::pair<int, std::string>> lines;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    std::string kept = absl::StrReplaceAll(line.substr(0, line.find('#')), {{";", ", "}});
    kept.erase(kept.find_last_not_of(", \t") + 1);
    RETURN_IF_ERROR(internal::At(absl::StrCat(internal::FileName(path), ": line ", number),
                                 internal::CheckDecoded(kept)));
    if (!kept.empty()) lines.emplace_back(number, std::move(kept));
  }
  if (lines.empty()) return internal::BadInput(internal::FileName(path), " has no equation");
  return lines;
}

// All of the file is read before any of it is solved, so that a slip on its last line costs
// nothing.
absl::StatusOr<std::vector<Question>> QuestionsOf(const Arguments& arguments, const Field& field,
                                                  const SolveOptions& options) {
  if (arguments.Has("--batch") == arguments.Has("EQUATION"))
    return internal::BadInput("give either equations, such as 'x^2 + y^2 = 3', or --batch FILE");
  std::vector<Question> questions;
  if (arguments.Has("--batch")) {
    const std::string path = arguments.Text("--batch");
    ASSIGN_OR_RETURN(const auto lines, LinesOfEquations(path, arguments));
    for (const auto& [number, text] : lines) {
      questions.push_back({number, {}, {}, options, {}, {}, {}});
      RETURN_IF_ERROR(internal::At(absl::StrCat(internal::FileName(path), ": line ", number),
                                   ReadQuestion(arguments, field, {text}, questions.back())));
    }
    return questions;
  }
  std::vector<std::string> texts;
  for (const std::string& given : arguments.All("EQUATION")) {
    if (given != "-" && !absl::StartsWith(given, "@")) {
      texts.push_back(given);
      continue;
    }
    ASSIGN_OR_RETURN(const auto lines,
                     LinesOfEquations(given.substr(given == "-" ? 0 : 1), arguments));
    for (const auto& [number, text] : lines) texts.push_back(text);
  }
  questions.push_back({0, {}, {}, options, {}, {}, {}});
  RETURN_IF_ERROR(ReadQuestion(arguments, field, texts, questions[0]));
  return questions;
}

absl::StatusOr<std::string> AnswerAll(const Arguments& arguments, const Field& field,
                                      std::vector<Question>& questions) {
  const bool everywhere = arguments.Has("--everywhere");
  const bool as_json = arguments.Has("--json");
  const bool batch = arguments.Has("--batch");
  Limits in_all = questions[0].options.limits;
  *in_all.seconds *= static_cast<double>(questions.size());
  const Watchdog watchdog(in_all);
  internal::Workers(ThreadsOf(arguments)).ForEach(questions.size(), [&](size_t k) {
    Question& question = questions[k];
    if (batch) question.json["line"] = question.line;
    question.json["variables"] = question.variables;
    question.status =
        everywhere ? AnswerEverywhere(question, as_json) : AnswerOver(field, question, as_json);
  });
  if (!batch) {
    RETURN_IF_ERROR(questions[0].status);
    return as_json ? Dump(questions[0].json) : questions[0].report;
  }
  std::string report;
  Json systems = Json::array();
  for (Question& question : questions) {
    RETURN_IF_ERROR(internal::At(
        absl::StrCat(internal::FileName(arguments.Text("--batch")), ": line ", question.line),
        question.status));
    absl::StrAppend(&report, question.line, ": ", question.report);
    systems.push_back(std::move(question.json));
  }
  return as_json ? Dump({{"systems", std::move(systems)}}) : report;
}

absl::StatusOr<std::string> RunSolve(const Arguments& arguments) {
  const bool everywhere = arguments.Has("--everywhere");
  for (const char* flag :
       {"--field", "--base", "--all", "--start", "--precision", "--checkpoint"}) {
    if (everywhere && arguments.Has(flag))
      return internal::BadInput("--everywhere takes no ", flag);
  }
  if (!everywhere && !arguments.Has("--field"))
    return internal::BadInput("give a field, as in --field Q_2, or --everywhere");
  // Rational numbers are read alike over every Q_p.
  ASSIGN_OR_RETURN(const Field field, everywhere ? PadicField::Create(2) : FieldOf(arguments));
  SolveOptions options{.projective = arguments.Has("--projective"), .all = arguments.Has("--all")};
  options.precision =
      static_cast<int>(arguments.Integer("--precision").value_or(options.precision));
  options.limits = LimitsOf(arguments);
  options.limits.seconds = options.limits.seconds.value_or(internal::kDefaultSeconds);
  options.seed = SeedOf(arguments);
  const bool batch = arguments.Has("--batch");
  if (batch && arguments.Has("--checkpoint"))
    return internal::BadInput("--batch takes no --checkpoint");
  options.threads = batch ? 1 : ThreadsOf(arguments);
  ASSIGN_OR_RETURN(std::vector<Question> questions, QuestionsOf(arguments, field, options));

  return WithCheckpoint(arguments, questions[0].options.limits,
                        [&] { return AnswerAll(arguments, field, questions); });
}

}  // namespace

Command SolveCommand() {
  return {
      "solve", "Prove that equations have a solution or have none, over one field or all places",
      "polydisc solve --everywhere --projective '3*x^3 + 4*y^3 + 5*z^3'",
      FieldOptions(/*required=*/false) +
          Options{
              Option::Text("EQUATION", "",
                           "'f = g', or 'f' for f = 0; @FILE reads one from each line of a file")
                  .Repeated(),
              Option::Switch("--everywhere",
                             "Over the reals and every Q_p, in the place of --field"),
              Option::Switch("--projective", "The equations are homogeneous, and 0 does not count"),
              Option::Switch("--all", "Isolate every solution"),
              Option::Input("--batch", "A system on each line, with commas between its equations"),
              Option::Text("--variables", "x,y",
                           "The unknowns, in order; by default all names, x2 before x10"),
              EncodingOption(),
              Option::Text("--start", "POLYDISC", "Where to search; all of K^n by default"),
              Option::Integer("--precision", 1, 100'000, "Digits of a solution; 20 by default"),
              JsonOption(), SeedOption(), ThreadsOption(),
              Option::Number("--time-limit", "Seconds for each system; 20 by default"),
              Option::Integer("--node-limit", 1, INT64_MAX, "Parts of the search over one field"),
              MemoryOption()} +
          CheckpointFlags(),
      RunSolve};
}

}  // namespace polydisc::tools
