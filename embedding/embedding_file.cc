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
  const internal::Format format = {
      internal::kEmbeddingFormat.name,
      embedding.is_tree() && embedding.tree().labels().empty() ? 1 : 2};
  return saver.Save(internal::ToJson(embedding, saver, format.Header()), path);
}

absl::StatusOr<Embedding> LoadEmbedding(const std::string& path,
                                        const OpenEmbeddingOptions& options) {
  const std::string name = internal::FileName(path);
  absl::StatusOr<Embedding> embedding;
  const auto read = [&](internal::OpenedFile& file) {
    if (options.reading != nullptr) *options.reading = {"saved embedding"};
    internal::WarnOf(name, internal::IdleOptions(options.tree, "saved embedding"), options.warn);
    return (embedding = internal::ToEmbedding(file.json, file)).status();
  };
  internal::InputFile input(path);
  if (absl::StartsWith(input.Peek(), R"({"format")")) {
    RETURN_IF_ERROR(internal::OpenSaved(input, path, internal::kEmbeddingFormat, read));
    return embedding;
  }
  ASSIGN_OR_RETURN(std::string text, input.RestAsText(options.warn));
  if (absl::StartsWith(internal::Trim(text), "{")) {
    RETURN_IF_ERROR(internal::At(name, internal::RefuseKnownFormat(text)));
    RETURN_IF_ERROR(
        internal::At(name, internal::ParseSaved(text, internal::kEmbeddingFormat, read)));
    return embedding;
  }
  ReadTreeOptions with_path = options.tree;
  with_path.path = path;
  std::string kept = options.spanning_seed ? text : "";  // In case it is a graph.
  absl::StatusOr<TreeFile> file = ReadTree(std::move(text), with_path);
  if (options.spanning_seed && (!file.ok() || (file->format == "edge list" && file->graph))) {
    const absl::StatusOr<MetricFile> graph = ReadMetricData(std::move(kept), with_path);
    if (!graph.ok()) return internal::At(name, graph.status());
    if (graph->format == "edge list") {
      internal::WarnOf(name, graph->notes, options.warn);
      if (options.reading != nullptr) *options.reading = graph->reading;
      return SpanningTrees(graph->data, kSpanningTrees, *options.spanning_seed);
    }
  }
  RETURN_IF_ERROR(internal::At(name, file.status()));
  internal::WarnOf(name, file->notes, options.warn);
  if (options.reading != nullptr) *options.reading = file->reading;
  return Embed(std::move(file->tree), {.rooted = true});
}

absl::StatusOr<Embedding> OpenEmbedding(const std::string& path,
                                        const OpenEmbeddingOptions& options) {
  ASSIGN_OR_RETURN(const Embedding embedding, LoadEmbedding(path, options));
  if (embedding.dimension() == 1) return embedding.TreeOf(0);
  return internal::BadInput(internal::FileName(path), ": this embedding has ",
                            embedding.dimension(), " dimensions, and a single tree is needed");
}

absl::StatusOr<AnyEmbedding> OpenAnyEmbedding(const std::string& path,
                                              const OpenEmbeddingOptions& options) {
  ASSIGN_OR_RETURN(const Embedding embedding, LoadEmbedding(path, options));
  return embedding.is_tree() ? AnyEmbedding(embedding) : ProductEmbedding::Of(embedding);
}

}  // namespace polydisc
