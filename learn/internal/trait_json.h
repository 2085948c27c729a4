// The keys of a saved TraitModel.

#ifndef POLYDISC_LEARN_INTERNAL_TRAIT_JSON_H_
#define POLYDISC_LEARN_INTERNAL_TRAIT_JSON_H_

#include "absl/status/statusor.h"
#include "field/support/saved_file.h"
#include "learn/trait_model.h"

namespace polydisc::internal {

// The model must outlive the saver.
void AddTraitModel(const TraitModel& model, FileSaver& saver, Json& json);
absl::StatusOr<TraitModel> ToTraitModel(OpenedFile& file);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TRAIT_JSON_H_
