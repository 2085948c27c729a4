// Embeddings of trees and graphs.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <variant>

#include "absl/status/statusor.h"
#include "embedding/embed.h"
#include "embedding/embedding_file.h"
#include "embedding/fit.h"
#include "embedding/spanning_trees.h"
#include "field/status_macros.h"
#include "tools/plot/pictures.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

// An embedding, its mean and largest distortion, how its source was read, and any notes.
using Notes = std::vector<std::string>;
using Embedded = std::tuple<Embedding, double, double, std::string, Notes>;

ReadTreeOptions ToReadOptions(const py::dict& options, const std::string& path) {
  return {.zero_negative_lengths = options["zero_negative"].cast<bool>(),
          .tree = options["tree"].cast<int>(),
          .tolerance = ToLength(options["tolerance"]),
          .path = path,
          .edge_columns = options["edge_columns"].cast<std::vector<std::string>>(),
          .unweighted = options["unweighted"].cast<bool>(),
          .closure = options["closure"].cast<bool>(),
          .bipartite = options["bipartite"].cast<bool>(),
          .relations = options["relations"].cast<std::vector<std::string>>(),
          .ranks = options["ranks"].cast<std::vector<std::string>>(),
          .encoding = options["encoding"].cast<std::string>(),
          .first_parent = options["first_parent"].cast<bool>(),
          .join_roots = options["join_roots"].cast<bool>(),
          .missing_length = options["missing_length"].is_none()
                                ? std::nullopt
                                : std::optional(ToLength(options["missing_length"])),
          .header = options["header"].cast<std::optional<bool>>(),
          .adjacency = options["adjacency"].cast<std::optional<bool>>(),
          .letter_case = ToLetterCase(options["case"])};
}

struct Fitting : FitOptions {
  int most_spanning;  // A graph becomes its spanning trees if they are no more than this.
};

Fitting ToFitOptions(const py::dict& options) {
  return {{.dimension = options["dimension"].cast<std::optional<int>>(),
           .field = options["field"].cast<std::optional<Field>>(),
           .scale = ToLength(options["scale"]),
           .seconds = options["time_limit"].cast<std::optional<double>>(),
           .seed = options["seed"].cast<uint64_t>(),
           .threads = options["threads"].cast<int>()},
          options["most_spanning"].cast<int>()};
}

absl::StatusOr<Embedded> FitData(const absl::StatusOr<MetricFile>& file, Fitting options,
                                 Call& call) {
  RETURN_IF_ERROR(file.status());
  Notes notes = file->notes;
  if (options.most_spanning > 0 && !file->data.is_matrix()) {
    ASSIGN_OR_RETURN(const Embedding trees,
                     SpanningTrees(file->data, kSpanningTrees, options.seed));
    if (trees.dimension() <= options.most_spanning) return Embedded{trees, 0, 0, "", notes};
  }
  options.stop = &call.stop;
  ASSIGN_OR_RETURN(const FittedEmbedding fit, FitEmbedding(file->data, options));
  for (const std::string& note : fit.Notes()) notes.push_back(note);
  return Embedded{fit.embedding, fit.distortion.mean, fit.distortion.max, file->reading.ToString(),
                  notes};
}

// From the file at `path` if there is one, and otherwise from the text.
Embedded EmbedFile(const std::string& path, std::string text, const py::dict& options) {
  return Interruptibly(
      [text = std::move(text), read = ToReadOptions(options, path), fit = ToFitOptions(options),
       as_tree = options["dimension"].is_none(),
       rooted = options["rooted"].cast<bool>()](Call& call) mutable -> absl::StatusOr<Embedded> {
        const bool is_text = read.path.empty();
        if (!as_tree) {
          const absl::StatusOr<MetricFile> data =
              is_text ? ReadMetricData(std::move(text), read) : OpenMetricData(read);
          return FitData(data, fit, call);
        }
        ASSIGN_OR_RETURN(TreeOrGraph either,
                         is_text ? ReadTreeOrGraph(std::move(text), read) : OpenTreeOrGraph(read));
        if (const auto* graph = std::get_if<MetricFile>(&either))
          return rooted ? graph->why_no_tree : FitData(*graph, fit, call);
        auto& file = std::get<TreeFile>(either);
        ASSIGN_OR_RETURN(const Embedding embedding,
                         Embed(std::move(file.tree), {fit.field, fit.scale, rooted}));
        ASSIGN_OR_RETURN(
            const Distortion distortion,
            file.graph ? MeasureDistortion(embedding, *file.graph, fit.seed) : Distortion());
        return Embedded{embedding, distortion.mean, distortion.max, file.reading.ToString(),
                        file.notes};
      });
}

Embedded EmbedCells(std::vector<std::string> header, const py::iterable& rows,
                    const py::dict& options) {
  Cells cells{std::move(header), {}};
  for (const py::handle row : rows) {
    std::vector<std::string>& texts = cells.rows.emplace_back();
    texts.reserve(py::len(row));
    for (const py::handle cell : row)
      texts.push_back(py::isinstance<py::str>(cell) ? cell.cast<std::string>()
                                                    : ToRational(cell).ToString());
  }
  return Interruptibly([cells = std::move(cells), read = ToReadOptions(options, ""),
                        fit = ToFitOptions(options)](Call& call) mutable {
    return FitData(ReadMetricCells(std::move(cells), read), fit, call);
  });
}

Embedded EmbedGraph(std::vector<std::string> names,
                    const std::vector<std::tuple<int, int, py::object>>& given,
                    const py::dict& options) {
  std::vector<MetricData::Edge> edges;
  edges.reserve(given.size());
  const bool zero_negative = options["zero_negative"].cast<bool>();
  for (const auto& [a, b, length] : given)
    edges.push_back(
        {a, b, zero_negative ? std::max<Rational>(ToLength(length), 0) : ToLength(length)});
  const MetricFile file{
      Value(MetricData::OfGraph(std::move(names), std::move(edges))), "", {}, {"graph"}};
  return Interruptibly(
      [file, fit = ToFitOptions(options)](Call& call) { return FitData(file, fit, call); });
}

int CheckedVertex(const Embedding& embedding, int64_t vertex) {
  if (vertex < 0 || vertex >= embedding.size())
    throw py::value_error("the embedding has no vertex " + std::to_string(vertex));
  return static_cast<int>(vertex);
}

Rational DistanceBetween(const Embedding& embedding, int64_t a, int64_t b) {
  const int u = CheckedVertex(embedding, a);
  const int v = CheckedVertex(embedding, b);
  if (!embedding.Connected(u, v))
    throw py::value_error("no path joins " + embedding.tree().Describe(u) + " and " +
                          embedding.tree().Describe(v));
  return embedding.Distance(u, v);
}

// The package passes contiguous arrays: one of 64-bit vertices, two for each double of the other.
// Blocks of pairs are done without the lock, with a look for Ctrl-C between them.
void FillDistances(const Embedding& embedding, const py::buffer& pairs,
                   const py::buffer& distances) {
  const py::buffer_info in = pairs.request();
  const py::buffer_info out = distances.request(/*writable=*/true);
  if (in.itemsize != 8 || out.itemsize != 8 || in.size != 2 * out.size)
    throw py::value_error("the arrays of pairs and of distances do not match");
  const auto* vertices = static_cast<const int64_t*>(in.ptr);
  auto* results = static_cast<double*>(out.ptr);
  constexpr int64_t kBlock = 1 << 15;
  for (int64_t first = 0; first < out.size; first += kBlock) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const Unlocked unlocked;
    for (int64_t i = first; i < std::min<int64_t>(first + kBlock, out.size); ++i) {
      const int a = CheckedVertex(embedding, vertices[2 * i]);
      const int b = CheckedVertex(embedding, vertices[2 * i + 1]);
      results[i] = embedding.Connected(a, b) ? embedding.Distance(a, b).ToDouble() : HUGE_VAL;
    }
  }
}

std::vector<int> FindVertices(const Embedding& embedding, const std::vector<std::string>& names) {
  std::vector<int> vertices;
  vertices.reserve(names.size());
  for (const std::string& name : names) vertices.push_back(Value(embedding.Vertex(name)));
  return vertices;
}

std::vector<std::string> NamesOf(const Embedding& embedding) {
  std::vector<std::string> names(embedding.size());
  for (int v = 0; v < embedding.size(); ++v) names[v] = embedding.name(v);
  return names;
}

// Of these vertices, or of all if there are none.
std::string Picture(const Embedding& embedding, std::vector<int> vertices) {
  for (const int vertex : vertices) CheckedVertex(embedding, vertex);
  const bool whole_tree = embedding.is_tree() && vertices.empty();
  if (vertices.empty()) {
    vertices.resize(embedding.size());
    std::iota(vertices.begin(), vertices.end(), 0);
  }
  return Interruptibly([=](Call&) -> absl::StatusOr<std::string> {
    ASSIGN_OR_RETURN(const tools::TreePicture picture,
                     whole_tree ? tools::PictureOfEmbedding(embedding, 0)
                                : tools::PictureOfCoordinates(embedding, vertices));
    return picture.Draw();
  });
}

std::tuple<Embedding, std::string, Notes> Load(const std::string& path,
                                               std::optional<uint64_t> spanning_seed,
                                               bool spans_hierarchies) {
  return Interruptibly([=](Call&) -> absl::StatusOr<std::tuple<Embedding, std::string, Notes>> {
    Reading reading;
    Notes notes;
    const auto note = [&notes](const std::string& text) { notes.push_back(text); };
    ASSIGN_OR_RETURN(const Embedding embedding,
                     LoadEmbedding(path, {{}, note, &reading, spanning_seed, spans_hierarchies}));
    return std::tuple(embedding, reading.ToString(), notes);
  });
}

// Not on a thread that could be left behind, since it writes a file.
void Save(const Embedding& embedding, const std::string& path) {
  Check([&] {
    const Unlocked unlocked;
    return SaveEmbedding(embedding, path);
  }());
}

}  // namespace

void DefineEmbeddings(py::module_& module) {
  using Self = const Embedding&;
  py::class_<Embedding>(module, "Embedding")
      .def("size", &Embedding::size)
      .def("dimension", &Embedding::dimension)
      .def("field", [](Self self) { return self.field(); })
      .def("names", &NamesOf)
      .def("find", &FindVertices)
      .def("polydisc",
           [](Self self, int64_t v) { return FromPolydisc(self.polydisc(CheckedVertex(self, v))); })
      .def("nearest", [](Self self, int64_t v,
                         int count) { return self.Nearest(CheckedVertex(self, v), count); })
      .def("distance",
           [](Self self, int64_t a, int64_t b) { return AsFraction(DistanceBetween(self, a, b)); })
      .def("fill_distances", &FillDistances)
      .def("svg", &Picture)
      .def("save", &Save);
  module.def("embed_file", &EmbedFile);
  module.def("embed_graph", &EmbedGraph);
  module.def("embed_cells", &EmbedCells);
  module.def("open_embedding", &Load, py::arg("path"), py::arg("spanning_seed") = py::none(),
             py::arg("spans_hierarchies") = false);
}

}  // namespace polydisc::python
