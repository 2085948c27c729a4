#include "field/support/unicode.h"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

bool IsAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }

void MarkUndecoded(const void* /*context*/, UConverterToUnicodeArgs* arguments,
                   const char* /*bytes*/, int32_t /*length*/, UConverterCallbackReason reason,
                   UErrorCode* error) {
  if (reason > UCNV_IRREGULAR) return;  // The converter is only being reset or closed.
  *error = U_ZERO_ERROR;
  ucnv_cbToUWriteUChars(arguments, u"\uffff", 1, 0, error);
}

// Sorting a letter's accents takes quadratic time, so the text is taken in pieces. Nothing joins
// with an ASCII character after it, and a piece ends before one unless none is near.
std::string Normalized(absl::string_view text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  constexpr size_t kPiece = 2000;
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = form(error);
  POLYDISC_CHECK(normalizer != nullptr);
  std::string result;
  icu::StringByteSink<std::string> sink(&result, static_cast<int32_t>(text.size()));
  while (!text.empty()) {
    size_t end = std::min(text.size(), kPiece);
    while (end < text.size() && !IsAscii(text[end]) && (end < 2 * kPiece || U8_IS_TRAIL(text[end])))
      ++end;
    normalizer->normalizeUTF8(0, {text.data(), static_cast<int32_t>(end)}, sink, nullptr, error);
    text.remove_prefix(end);
  }
  return result;
}

}  // namespace

absl::StatusOr<std::string> ToUtf8(absl::string_view bytes, const std::string& encoding) {
  UErrorCode error = U_ZERO_ERROR;
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), static_cast<int32_t>(bytes.size()),
                                                   nullptr, &error);
  const char* given = encoding.empty() ? "UTF-8" : encoding.c_str();
  const icu::LocalUConverterPointer from(ucnv_open(marked != nullptr ? marked : given, &error));
  const icu::LocalUConverterPointer to(ucnv_open("UTF-8", &error));
  if (error > U_ZERO_ERROR)
    return BadInput("there is no encoding '", Printable(encoding),
                    "'; some are windows-1252, cp1251, Shift_JIS, GBK and UTF-16LE");
  ucnv_setToUCallBack(from.getAlias(), MarkUndecoded, nullptr, nullptr, nullptr, &error);
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 1 << 14> block;
  std::array<char16_t, 1 << 12> pivot;
  char16_t* pivot_start = pivot.data();
  char16_t* pivot_end = pivot.data();
  const char* next = bytes.data();
  do {
    error = U_ZERO_ERROR;
    char* end = block.data();
    ucnv_convertEx(to.getAlias(), from.getAlias(), &end, block.data() + block.size(), &next,
                   bytes.data() + bytes.size(), pivot.data(), &pivot_start, &pivot_end,
                   pivot.data() + pivot.size(), /*reset=*/0, /*flush=*/1, &error);
    text.append(block.data(), end);
  } while (error == U_BUFFER_OVERFLOW_ERROR);
  if (error > U_ZERO_ERROR) return BadInput("the text cannot be decoded: ", u_errorName(error));
  return text;
}

std::string Composed(absl::string_view text) {
  return std::ranges::all_of(text, IsAscii) ? std::string(text)
                                            : Normalized(text, icu::Normalizer2::getNFCInstance);
}

std::string Folded(absl::string_view name) {
  std::string key = std::ranges::all_of(name, IsAscii)
                        ? absl::AsciiStrToLower(name)
                        : Normalized(name, icu::Normalizer2::getNFKCCasefoldInstance);
  std::ranges::replace(key, '_', ' ');
  absl::RemoveExtraAsciiWhitespace(&key);
  return key;
}

std::string Printable(absl::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  size_t copied = 0;
  for (size_t next = 0; next < text.size();) {
    const size_t start = next;
    UChar32 c = 0;
    U8_NEXT(bytes, next, text.size(), c);  // NOLINT(bugprone-inc-dec-in-conditions): ICU's macro.
    if (c == '\t' || c == '\n' || (c >= ' ' && c < 0x7f) || c >= 0xa0) continue;
    shown.append(text.data() + copied, start - copied);
    absl::StrAppendFormat(&shown, "\\u%04x", c < 0 ? 0xfffd : c);
    copied = next;
  }
  return shown.append(text.data() + copied, text.size() - copied);
}

}  // namespace polydisc::internal
