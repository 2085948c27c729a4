#ifndef POLYDISC_FIELD_SUPPORT_GZIP_H_
#define POLYDISC_FIELD_SUPPORT_GZIP_H_

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace polydisc::internal {

// Unpacks gzip data, which may be several files end to end, as bgzip writes. Fails if it is damaged
// or cut short, or as soon as more than `most_bytes` come out.
absl::StatusOr<std::string> Gunzip(absl::string_view packed, size_t most_bytes);

// bgzip writes blocks, each a whole gzip file, so a cut between two does no visible damage. To show
// where the file ends, it adds a block with nothing in it.
bool LacksBgzipEnd(absl::string_view packed);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_GZIP_H_
