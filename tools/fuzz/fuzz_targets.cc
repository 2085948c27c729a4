#include "tools/fuzz/fuzz_targets.h"

#include <array>

#include "absl/status/status.h"
#include "absl/strings/str_split.h"
#include "embedding/embed.h"
#include "embedding/internal/embedding_json.h"
#include "embedding/read_tree.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "functions/parse.h"
#include "geometry/parse.h"
#include "learn/internal/model_file.h"
#include "tools/experiment/experiment_summary.h"

namespace polydisc::tools {

namespace {

// The first line names the field.
template <typename Read>
FuzzTarget OverField(Read read) {
  return [read](const std::string& bytes) -> absl::Status {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(bytes, absl::MaxSplits('\n', 1));
    ASSIGN_OR_RETURN(const Field field, ParseField(parts.first));
    POLYDISC_CHECK(*ParseField(field.name()) == field);
    return read(field, parts.second);
  };
}

absl::Status Discs(const Field& field, const std::string& text) {
  ASSIGN_OR_RETURN(const Polydisc polydisc, ParsePolydisc(field, text));
  // The printed form may be past a limit that the given one was within.
  ASSIGN_OR_RETURN(const Polydisc again, ParsePolydisc(field, polydisc.ToString()));
  POLYDISC_CHECK(again == polydisc);
  return absl::OkStatus();
}

absl::Status Objectives(const Field& field, const std::string& text) {
  ASSIGN_OR_RETURN(const Objective objective, ParseObjective(field, text));
  return objective.Evaluate(Polydisc::Gauss(field, objective.dimension())).status();
}

absl::Status Trees(const std::string& bytes) {
  // The options that accept the most reach the most code.
  ReadTreeOrGraph(bytes).IgnoreError();
  ASSIGN_OR_RETURN(
      TreeFile file,
      ReadTree(bytes, {.tree = 1, .first_parent = true, .join_roots = true, .missing_length = 0}));
  ASSIGN_OR_RETURN(const Embedding embedding, Embed(std::move(file.tree)));
  // Opening a saved file makes this check.
  std::vector<int> nodes(embedding.tree().size());
  for (int v = 0; v < std::ssize(nodes); ++v) nodes[v] = embedding.node(v);
  POLYDISC_CHECK(
      Embedding::Create(embedding.tree(), embedding.discs(), nodes, embedding.scale()).ok());
  return absl::OkStatus();
}

absl::Status Tables(const std::string& bytes) {
  std::vector<std::string> notes;
  ASSIGN_OR_RETURN(const std::string text, internal::DecodeText(bytes));
  ASSIGN_OR_RETURN(const internal::Table table, internal::Table::Parse(text, notes));
  absl::Status status;
  for (int row = 0; row < table.rows(); ++row) {
    for (int column = 0; column < table.columns(); ++column)
      status.Update(table.Number(row, column).status());
  }
  return status;
}

absl::Status SavedFiles(const std::string& text) {
  using internal::OpenedFile;
  const std::array statuses = {
      ParseSaved(text, internal::kEmbeddingFormat,
                 [](OpenedFile& file) { return ToEmbedding(file.json, file).status(); }),
      ParseSaved(text, internal::kModelFormat,
                 [](OpenedFile& file) { return ToModel(file).status(); }),
      ParseSaved(text, kResultsFormat,
                 [](OpenedFile& file) { return ToResults(file.json).status(); })};
  return std::ranges::any_of(statuses, &absl::Status::ok) ? absl::OkStatus() : statuses[0];
}

}  // namespace

std::map<std::string, FuzzTarget> FuzzTargets() {
  return {{"discs", OverField(Discs)},
          {"objectives", OverField(Objectives)},
          {"trees", Trees},
          {"tables", Tables},
          {"saved", SavedFiles}};
}

}  // namespace polydisc::tools
