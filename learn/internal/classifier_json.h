// The keys of a saved TreeClassifier.

#ifndef POLYDISC_LEARN_INTERNAL_CLASSIFIER_JSON_H_
#define POLYDISC_LEARN_INTERNAL_CLASSIFIER_JSON_H_

#include "absl/status/statusor.h"
#include "field/support/saved_file.h"
#include "learn/tree_classifier.h"

namespace polydisc::internal {

// The classifier must outlive the saver.
void AddTreeClassifier(const TreeClassifier& classifier, FileSaver& saver, Json& json);
absl::StatusOr<TreeClassifier> ToTreeClassifier(OpenedFile& file);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CLASSIFIER_JSON_H_
