// What a column of a table is to a classifier or a fit of a trait, and how to read it as that.

#ifndef POLYDISC_LEARN_FEATURES_H_
#define POLYDISC_LEARN_FEATURES_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "learn/data_table.h"
#include "learn/disc_model.h"
#include "learn/missing_values.h"

namespace polydisc {

struct ColumnGuess {
  ColumnKind kind;

  // Signs that the column is of no use: most rows have no value in it; or nearly every row has its
  // own text, as in names, notes and references, which say nothing of a new row.
  bool mostly_missing = false;
  bool mostly_distinct = false;
};

// A column in which at least half of the values are numbers, or elements or discs of the field,
// holds discs if there is a field, and otherwise real numbers. Any other holds categories. Unless
// most values are missing, it fails for a word among real numbers, which is more likely a slip than
// a category, and for discs with no field.
absl::StatusOr<ColumnGuess> GuessKind(const DataTable& table, int column,
                                      const std::optional<Field>& field = std::nullopt,
                                      const MissingValues& missing = {});

// Requires a field for discs, and a hierarchy for vertices. For new rows, `known` has the
// categories or tags that a model was fitted to.
absl::StatusOr<Feature> ReadFeature(const DataTable& table, int column, ColumnKind kind,
                                    const std::optional<Field>& field = std::nullopt,
                                    std::shared_ptr<const Embedding> hierarchy = nullptr,
                                    const std::vector<std::string>& known = {});

// For a TraitModel: real numbers or categories, with NaN or an empty text for each that is missing.
// With no column, all are.
absl::StatusOr<Feature> ReadWithGaps(const DataTable& table, std::optional<int> column,
                                     ColumnKind kind, const MissingValues& missing = {},
                                     const std::vector<std::string>& known = {});

// A DiscModel takes only trees. This puts a feature for each coordinate in the place of one whose
// hierarchy is no tree, and repeats its header. Requires a header for each feature.
absl::Status SplitCoordinates(std::vector<Feature>& features, std::vector<std::string>& headers);

}  // namespace polydisc

#endif  // POLYDISC_LEARN_FEATURES_H_
