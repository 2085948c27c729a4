// The keys of a saved model.

#ifndef POLYDISC_LEARN_INTERNAL_MODEL_FILE_H_
#define POLYDISC_LEARN_INTERNAL_MODEL_FILE_H_

#include "absl/status/statusor.h"
#include "field/support/saved_file.h"
#include "learn/model.h"

namespace polydisc::internal {

// Version 2 adds real and categorical columns, intervals, and labels in a hierarchy. Version 3 adds
// the linear classifier, and regressions on words or on more inputs than a polynomial's text may
// have. Version 4 adds the classifier on trees, and the trait with gaps. Version 5 adds the trait
// without its rows. A model is saved in the first version that holds it, which more releases open.
inline constexpr Format kModelFormat = {"polydisc-model", 5};

absl::StatusOr<Model> ToModel(OpenedFile& file);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_MODEL_FILE_H_
