// A classifier for classes that depend on a congruence, such as whether a + 2b + c is 4 modulo 9.
//
// It has two parts, which are learnt together. A linear *form* maps the inputs to one element of K.
// Some discs of K, its *regions*, each have probabilities for the classes. A row takes those of the
// smallest region that holds its value. Over Q_3, the example has the form a + 2b + c and the one
// region B(4,2). docs/congruences.md has the method.

#ifndef POLYDISC_LEARN_LINEAR_CLASSIFIER_H_
#define POLYDISC_LEARN_LINEAR_CLASSIFIER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/packed_rows.h"
#include "geometry/disc.h"
#include "search/options.h"

namespace polydisc {

class LinearClassifier {
 public:
  struct Region {
    Disc disc;
    std::vector<double> probabilities;
  };

  // `otherwise` is for a value that is in no region. Fails unless the discs are distinct, and each
  // is a rational disc (see geometry/disc.h) that is not a point.
  static absl::StatusOr<LinearClassifier> Create(const Field& field, std::vector<Element> form,
                                                 std::vector<Region> regions,
                                                 std::vector<double> otherwise);

  const Field& field() const;
  const std::vector<Element>& form() const;
  const std::vector<Region>& regions() const;
  const std::vector<double>& otherwise() const;
  int classes() const { return static_cast<int>(otherwise().size()); }

  // Each requires as many inputs as the form has.
  const std::vector<double>& Probabilities(absl::Span<const Element> inputs) const;
  int Predict(absl::Span<const Element> inputs) const;

  // For a person: lines such as "yes where x1 + 2*x2 = 4 mod 9" and "no otherwise", of which the
  // first that applies holds. If there are many, the first line names the form: "f = x1 + 2*x2".
  // Requires a name for each class.
  std::vector<std::string> Rule(const std::vector<std::string>& inputs,
                                const std::vector<std::string>& classes) const;

 private:
  struct Parts;

  explicit LinearClassifier(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

  std::shared_ptr<const Parts> parts_;
};

struct LinearFitOptions {
  // How many rows each row counts as; or none, for 1. They are scaled up if their mean is below 1.
  std::vector<double> weights = {};

  // The modulus is at most p^precision, or t^precision for Laurent series, and 256 digits.
  int precision = 20;

  // Of cross-validation; 0 for none.
  int folds = 5;

  // All the fits share the time, which is 20 seconds by default. A fit that finds no rule uses
  // about half of its share.
  Limits limits = {};
  uint64_t seed = 1;
  int threads = 1;
};

struct LinearFit {
  LinearClassifier classifier;  // Fitted to all rows. Its form is 0 if no rule beats chance.

  // Each is the share of the weight that is right: on those rows, on rows that were held out, and
  // for always guessing the commonest class. The second is empty with no folds, or if asked to
  // stop.
  double training_accuracy;
  std::optional<double> validated_accuracy;
  double baseline_accuracy;
};

// The labels count from 0. Takes up to 500 inputs and 4,096 classes, over a finite residue field.
absl::StatusOr<LinearFit> FitLinearClassifier(const Field& field, const PackedRows& inputs,
                                              const std::vector<int>& labels,
                                              const LinearFitOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_LINEAR_CLASSIFIER_H_
