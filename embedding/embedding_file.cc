#include "embedding/embedding_file.h"

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "embedding/embed.h"
#include "embedding/internal/embedding_json.h"
#include "embedding/internal/readers/other_formats.h"
#include "embedding/internal/readers/read_context.h"
#include "embedding/spanning_trees.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc {

absl::Status SaveEmbedding(const Embedding& embedding, const std::string& path) {
  internal::FileSaver saver;
  const std::vector<int>& pieces = embedding.pieces();
  const bool is_plain_tree = embedding.is_tree() && embedding.tree().labels().empty();
  const internal::Format format = {internal::kEmbeddingFormat.name, is_plain_tree    ? 1
                                                                    : pieces.empty() ? 2
                                                                                     : 3};
  internal::Json json = internal::ToJson(embedding, saver, format.Header());
  if (!pieces.empty())
    json["vertices"]["piece"] = saver.Integers(embedding.size(), [&](int v) { return pieces[v]; });
  return saver.Save(json, path);
}

absl::StatusOr<EmbeddingOrGraph> LoadEmbeddingOrGraph(const std::string& path,
                                                      const OpenEmbeddingOptions& options) {
  const std::string name = internal::FileName(path);
  absl::StatusOr<Embedding> embedding;
  const auto read = [&](internal::OpenedFile& file) {
    return (embedding = internal::ToEmbedding(file.json, file)).status();
  };
  const auto saved = [&]() -> absl::StatusOr<EmbeddingOrGraph> {
    RETURN_IF_ERROR(
        internal::At(name, internal::CheckOptionsApply(options.tree, "saved embedding")));
    if (options.reading != nullptr) *options.reading = {"saved embedding"};
    return *embedding;
  };
  internal::InputFile input(path);
  if (absl::StartsWith(input.Peek(), R"({"format")")) {
    RETURN_IF_ERROR(internal::OpenSaved(input, path, internal::kEmbeddingFormat, read));
    return saved();
  }
  ASSIGN_OR_RETURN(std::string text, input.RestAsText(options.tree.encoding));
  if (absl::StartsWith(internal::Trim(text), "{")) {
    RETURN_IF_ERROR(internal::At(name, internal::RefuseKnownFormat(text)));
    RETURN_IF_ERROR(
        internal::At(name, internal::ParseSaved(text, internal::kEmbeddingFormat, read)));
    return saved();
  }
  ReadTreeOptions with_path = options.tree;
  with_path.path = path;
  with_path.encoding = "";  // The text is decoded.
  absl::StatusOr<TreeOrGraph> file = ReadTreeOrGraph(std::move(text), with_path);
  RETURN_IF_ERROR(internal::At(name, file.status()));
  std::visit(
      [&](const auto& own) {
        if (options.reading != nullptr) *options.reading = own.reading;
        internal::WarnOf(name, own.notes, options.warn);
      },
      *file);
  if (auto* graph = std::get_if<MetricFile>(&*file)) return std::move(*graph);
  return Embed(std::move(std::get<TreeFile>(*file).tree), {.rooted = true});
}

absl::StatusOr<Embedding> LoadEmbedding(const std::string& path,
                                        const OpenEmbeddingOptions& options) {
  ASSIGN_OR_RETURN(const EmbeddingOrGraph file, LoadEmbeddingOrGraph(path, options));
  const auto* graph = std::get_if<MetricFile>(&file);
  if (graph == nullptr) return std::get<Embedding>(file);
  if (options.spanning_seed && (options.spans_hierarchies || graph->format == "edge list"))
    return SpanningTrees(graph->data, kSpanningTrees, *options.spanning_seed);
  return internal::At(internal::FileName(path), graph->why_no_tree);
}

}  // namespace polydisc
