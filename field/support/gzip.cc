#include "field/support/gzip.h"

#include <zlib.h>

#include <memory>
#include <new>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/support/check.h"

namespace polydisc::internal {

absl::StatusOr<std::string> Gunzip(absl::string_view packed, size_t most_bytes) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  const auto too_large = [&] {
    return BadInput("unpacked, the file is past the limit of ", most_bytes >> 20, " MiB");
  };
  if (packed.size() > UINT32_MAX) return too_large();
  z_stream stream = {};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::vector<char> block(1 << 18);
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result == Z_MEM_ERROR) throw std::bad_alloc();
    if (result != Z_OK && result != Z_STREAM_END)
      return BadInput("this gzip file is ", result == Z_BUF_ERROR ? "cut short" : "damaged");
    const size_t count = block.size() - stream.avail_out;
    if (bytes.size() + count > most_bytes) return too_large();
    bytes.append(block.data(), count);
    if (result != Z_STREAM_END) continue;
    // Some programs pad the end with zeros.
    if (packed.find_first_not_of('\0', packed.size() - stream.avail_in) == absl::string_view::npos)
      return bytes;
    inflateReset(&stream);
  }
}

bool LacksBgzipEnd(absl::string_view packed) {
  // A block has an extra field called BC, and ends in its checksum and size, which are 0 if empty.
  const bool is_bgzip = packed.size() > 14 && (packed[3] & 4) != 0 && packed.substr(12, 2) == "BC";
  return is_bgzip && packed.find_last_not_of('\0') + 8 >= packed.size();
}

}  // namespace polydisc::internal
