#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_OTHER_FORMATS_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_OTHER_FORMATS_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace polydisc::internal {

// Fails for a format of trees or graphs that is known and not read, and says how to convert it.
absl::Status RefuseKnownFormat(absl::string_view text);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_OTHER_FORMATS_H_
