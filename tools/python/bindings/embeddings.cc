// Embeddings of trees and graphs.

#include <algorithm>
#include <numeric>

#include "absl/status/statusor.h"
#include "embedding/embed.h"
#include "embedding/embedding_file.h"
#include "embedding/fit.h"
#include "embedding/internal/readers/false_zeros.h"
#include "field/status_macros.h"
#include "field/support/files.h"
#include "tools/plot/pictures.h"
#include "tools/python/bindings/shared_embedding.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

// An embedding, and its mean and largest distortion.
using Embedded = std::tuple<SharedEmbedding, double, double>;

SharedEmbedding Shared(AnyEmbedding any) {
  if (auto* tree = std::get_if<Embedding>(&any))
    return {std::make_shared<const Embedding>(std::move(*tree))};
  return {nullptr,
          std::make_shared<const ProductEmbedding>(std::get<ProductEmbedding>(std::move(any)))};
}

FitOptions ToFitOptions(const py::dict& options) {
  return {.dimension = options["dimension"].cast<std::optional<int>>().value_or(10),
          .field = options["field"].cast<std::optional<Field>>(),
          .scale = ToLength(options["scale"]),
          .seconds = options["time_limit"].cast<std::optional<double>>(),
          .seed = options["seed"].cast<uint64_t>(),
          .threads = options["threads"].cast<int>()};
}

absl::StatusOr<Embedded> FitData(const MetricData& data, FitOptions options, Call& call) {
  options.stop = &call.stop;
  ASSIGN_OR_RETURN(FittedEmbedding fit, FitEmbedding(data, options));
  if (fit.pieces > 1)
    call.warnings.push_back("the graph is in " + std::to_string(fit.pieces) +
                            " pieces, which were put far apart");
  if (fit.cut_short)
    call.warnings.emplace_back("the fit was cut short, and more time would improve it");
  return Embedded{Shared(std::move(fit.embedding)), fit.distortion.mean, fit.distortion.max};
}

// From the file at `path` if there is one, and otherwise from the text.
Embedded EmbedFile(const std::string& path, std::string text, const py::dict& options) {
  const ReadTreeOptions read{.zero_negative_lengths = options["zero_negative"].cast<bool>(),
                             .tree = options["tree"].cast<int>(),
                             .tolerance = ToLength(options["tolerance"]),
                             .path = path};
  return Interruptibly(
      [=, text = std::move(text), fit = ToFitOptions(options),
       as_tree = options["dimension"].is_none(),
       rooted = options["rooted"].cast<bool>()](Call& call) mutable -> absl::StatusOr<Embedded> {
        if (!path.empty()) {
          ASSIGN_OR_RETURN(text, internal::ReadFile(path));
        }
        if (!as_tree) {
          ASSIGN_OR_RETURN(const MetricFile file, ReadMetricData(std::move(text), read));
          call.warnings = file.notes;
          return FitData(file.data, fit, call);
        }
        ASSIGN_OR_RETURN(TreeFile file, ReadTree(std::move(text), read));
        call.warnings = file.notes;
        ASSIGN_OR_RETURN(Embedding embedding,
                         Embed(std::move(file.tree), {fit.field, fit.scale, rooted}));
        Distortion distortion;
        if (file.graph) {
          ASSIGN_OR_RETURN(distortion, MeasureDistortion(ProductEmbedding::Of(embedding),
                                                         *file.graph, fit.seed));
        }
        return Embedded{Shared(std::move(embedding)), distortion.mean, distortion.max};
      });
}

Embedded EmbedData(MetricData data, const py::dict& options) {
  return Interruptibly([data = std::move(data), fit = ToFitOptions(options)](Call& call) {
    if (const auto warning = internal::FalseZeroWarning(data)) call.warnings.push_back(*warning);
    return FitData(data, fit, call);
  });
}

Rational LengthOf(py::handle value, bool zero_negative) {
  const Rational length = ToLength(value);
  return zero_negative && length.sign() < 0 ? 0 : length;
}

Embedded EmbedGraph(std::vector<std::string> names,
                    const std::vector<std::tuple<int, int, py::object>>& given,
                    const py::dict& options) {
  std::vector<MetricData::Edge> edges;
  edges.reserve(given.size());
  const bool zero_negative = options["zero_negative"].cast<bool>();
  for (const auto& [a, b, length] : given) edges.push_back({a, b, LengthOf(length, zero_negative)});
  return EmbedData(Value(MetricData::OfGraph(std::move(names), std::move(edges))), options);
}

Embedded EmbedMatrix(std::vector<std::string> names, const py::sequence& below_diagonal,
                     const py::dict& options) {
  std::vector<Rational> distances;
  distances.reserve(below_diagonal.size());
  const bool zero_negative = options["zero_negative"].cast<bool>();
  for (const py::object distance : below_diagonal)
    distances.push_back(LengthOf(distance, zero_negative));
  return EmbedData(Value(MetricData::OfMatrix(std::move(names), std::move(distances))), options);
}

int CheckedVertex(const SharedEmbedding& embedding, int64_t vertex) {
  if (vertex < 0 || vertex >= embedding.size())
    throw py::value_error("the embedding has no vertex " + std::to_string(vertex));
  return static_cast<int>(vertex);
}

Rational DistanceBetween(const SharedEmbedding& embedding, int64_t a, int64_t b) {
  return embedding.Visit([&](const auto& own) {
    return own.Distance(CheckedVertex(embedding, a), CheckedVertex(embedding, b));
  });
}

// The package passes contiguous arrays: one of 64-bit vertices, two for each double of the other.
// Blocks of pairs are done without the lock, with a look for Ctrl-C between them.
void FillDistances(const SharedEmbedding& embedding, const py::buffer& pairs,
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
    const int64_t end = std::min<int64_t>(first + kBlock, out.size);
    const int64_t size = embedding.size();
    embedding.Visit([&](const auto& own) {
      for (int64_t i = first; i < end; ++i) {
        const int64_t a = vertices[2 * i];
        const int64_t b = vertices[2 * i + 1];
        if (a < 0 || a >= size || b < 0 || b >= size)
          CheckedVertex(embedding, a < 0 || a >= size ? a : b);
        results[i] = own.Distance(static_cast<int>(a), static_cast<int>(b)).ToDouble();
      }
    });
  }
}

std::vector<int> FindVertices(const SharedEmbedding& embedding,
                              const std::vector<std::string>& names) {
  std::vector<int> vertices;
  vertices.reserve(names.size());
  for (const std::string& name : names)
    vertices.push_back(Value(embedding.tree ? FindVertex(embedding.tree->tree(), name)
                                            : embedding.fitted->Vertex(name)));
  return vertices;
}

std::vector<std::string> NamesOf(const SharedEmbedding& embedding) {
  std::vector<std::string> names(embedding.size());
  for (int v = 0; v < embedding.size(); ++v)
    names[v] = embedding.tree ? embedding.tree->tree().name(v) : embedding.fitted->name(v);
  return names;
}

// Of these vertices, or of all if there are none.
std::string Picture(const SharedEmbedding& embedding, std::vector<int> vertices) {
  for (const int vertex : vertices) CheckedVertex(embedding, vertex);
  return Interruptibly([=](Call&) mutable -> absl::StatusOr<std::string> {
    if (embedding.tree && vertices.empty()) {
      ASSIGN_OR_RETURN(const tools::TreePicture picture,
                       tools::PictureOfEmbedding(*embedding.tree, 0));
      return picture.Draw();
    }
    if (vertices.empty()) {
      vertices.resize(embedding.size());
      std::iota(vertices.begin(), vertices.end(), 0);
    }
    ASSIGN_OR_RETURN(const tools::TreePicture picture,
                     embedding.tree ? tools::PictureOfCoordinates(
                                          ProductEmbedding::Of(*embedding.tree), vertices)
                                    : tools::PictureOfCoordinates(*embedding.fitted, vertices));
    return picture.Draw();
  });
}

SharedEmbedding OpenShared(const std::string& path) {
  return Shared(Interruptibly([path](Call& call) {
    return OpenAnyEmbedding(
        path, {.tree = {.path = path},
               .warn = [&call](const std::string& text) { call.warnings.push_back(text); }});
  }));
}

// Not on a thread that could be left behind, since it writes a file.
void SaveShared(const SharedEmbedding& embedding, const std::string& path) {
  Check(embedding.Visit([&](const auto& own) {
    const Unlocked unlocked;
    return SaveEmbedding(own, path);
  }));
}

}  // namespace

void DefineEmbeddings(py::module_& module) {
  using Self = const SharedEmbedding&;
  py::class_<SharedEmbedding>(module, "Embedding")
      .def("size", &SharedEmbedding::size)
      .def("dimension", [](Self self) { return self.tree ? 1 : self.fitted->dimension(); })
      .def("field",
           [](Self self) { return self.Visit([](const auto& own) { return own.field(); }); })
      .def("names", &NamesOf)
      .def("find", &FindVertices)
      .def("polydisc",
           [](Self self, int64_t vertex) {
             const int v = CheckedVertex(self, vertex);
             return FromPolydisc(self.tree ? Polydisc{self.tree->disc(v)}
                                           : self.fitted->polydisc(v));
           })
      .def("nearest",
           [](Self self, int64_t vertex, int count) {
             const int v = CheckedVertex(self, vertex);
             return self.tree ? self.tree->NearestLeaves(v, count) : self.fitted->Nearest(v, count);
           })
      .def("distance",
           [](Self self, int64_t a, int64_t b) { return AsFraction(DistanceBetween(self, a, b)); })
      .def("fill_distances", &FillDistances)
      .def("svg", &Picture)
      .def("save", &SaveShared);
  module.def("embed_file", &EmbedFile);
  module.def("embed_graph", &EmbedGraph);
  module.def("embed_matrix", &EmbedMatrix);
  module.def("open_embedding", &OpenShared);
}

}  // namespace polydisc::python
