#ifndef POLYDISC_EMBEDDING_PRODUCT_EMBEDDING_H_
#define POLYDISC_EMBEDDING_PRODUCT_EMBEDDING_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/embedding.h"

namespace polydisc {

// An Embedding for which is_tree() is false. Programs can hold it as a plain Embedding.
class ProductEmbedding : public Embedding {
 public:
  // As Embedding::OfCoordinates.
  static absl::StatusOr<ProductEmbedding> Create(std::vector<std::string> names,
                                                 std::vector<Coordinate> coordinates,
                                                 Rational scale = 1,
                                                 std::vector<MetricTree::Label> labels = {}) {
    const absl::StatusOr<Embedding> embedding = OfCoordinates(
        std::move(names), std::move(coordinates), std::move(scale), std::move(labels));
    if (!embedding.ok()) return embedding.status();
    return Of(*embedding);
  }

  // The same vertices and discs, with any tree among them forgotten.
  static ProductEmbedding Of(const Embedding& embedding) { return ProductEmbedding(embedding); }

  std::vector<MetricTree::Label> Labels() const { return tree().labels(); }

 private:
  explicit ProductEmbedding(const Embedding& embedding) : Embedding(embedding) { is_tree_ = false; }
};

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_PRODUCT_EMBEDDING_H_
