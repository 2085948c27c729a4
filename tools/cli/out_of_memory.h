#ifndef POLYDISC_TOOLS_CLI_OUT_OF_MEMORY_H_
#define POLYDISC_TOOLS_CLI_OUT_OF_MEMORY_H_

#include <cstdint>

namespace polydisc::tools {

// From now on, an allocation that fails prints "out of memory" and exits with 1, in any thread and
// in GMP, MPFR and FLINT too. Those would abort, and cannot be unwound by an exception.
void ExitWhenOutOfMemory();

// The bits of the longest integer that GMP has made room for since then, or 0 if none had a
// million.
int64_t BitsOfHugeInteger();

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_OUT_OF_MEMORY_H_
