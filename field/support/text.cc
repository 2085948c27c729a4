#include "field/support/text.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/support/check.h"
#include "field/support/gzip.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

constexpr const char* kNameTheEncoding =
    "; name the file's encoding, as in --encoding windows-1252, cp1251, Shift_JIS or UTF-16LE";

// For a kind of file that is often given in the place of text. Null for any other.
const char* WhyNotText(absl::string_view bytes) {
  const bool zip = absl::StartsWith(bytes, "PK\x03\x04");
  if (zip && absl::StrContains(bytes, "/metadata.yaml"))
    return "this is a QIIME 2 artifact (.qza); `qiime tools export --input-path FILE --output-path "
           "FOLDER` writes its tree as Newick, or its taxonomy as a table";
  if (zip || absl::StartsWith(bytes, "\xd0\xcf\x11\xe0"))
    return "this is a spreadsheet or an archive, not text; save it as CSV, or unpack it";
  if (bytes.size() > 512 && absl::StartsWith(bytes.substr(257), "ustar") && bytes[99] == 0)
    return "this is a tar archive; unpack it, and name one of its files";
  for (const char* start : {"\x1f\x8b", "BZh91AY",
                            "\xfd"
                            "7zXZ",
                            "\x28\xb5\x2f\xfd"}) {
    if (absl::StartsWith(bytes, start))
      return "this file is compressed, and not just once by gzip; unpack it first";
  }
  return nullptr;
}

// Whether all characters are printable ASCII, tabs or line feeds. Whole blocks are counted with no
// branch, which the compiler turns into vector instructions.
bool IsPlain(absl::string_view text) {
  constexpr size_t kBlock = 32;
  const auto is_plain = [](char c) {
    return static_cast<int>(static_cast<uint8_t>(c - ' ') < 0x7f - ' ') |
           static_cast<int>(static_cast<uint8_t>(c - '\t') < 2);
  };
  for (; text.size() >= kBlock; text.remove_prefix(kBlock)) {
    const char* const block = text.data();
    uint8_t plain = 0;
    for (size_t i = 0; i < kBlock; ++i) plain += is_plain(block[i]);
    if (plain < kBlock) return false;
  }
  return std::ranges::all_of(text, is_plain);
}

// Text that was copied from Markdown, with the lines of its code fence left blank.
std::string WithoutFence(std::string text) {
  const absl::string_view trimmed = Trim(text);
  if (!absl::StartsWith(trimmed, "```") || !absl::EndsWith(trimmed, "\n```")) return text;
  const size_t start = trimmed.data() - text.data();
  text.resize(start + trimmed.size() - 3);
  return text.erase(start, text.find('\n', start) - start);
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& encoding) {
  if (absl::StartsWith(bytes, "\x1f\x8b")) {
    absl::StatusOr<std::string> unpacked = Gunzip(bytes, kMaxFileBytes);
    if (!unpacked.ok()) return unpacked;
    if (LacksBgzipEnd(bytes))
      return BadInput(
          "this bgzip file lacks its end marker, so it may have been cut short; if it is whole, "
          "unpack it first");
    bytes = *std::move(unpacked);
  }
  if (const char* refusal = WhyNotText(bytes)) return BadInput(refusal);
  if (encoding.empty() && IsPlain(bytes)) return WithoutFence(std::move(bytes));
  absl::StatusOr<std::string> text = ToUtf8(std::exchange(bytes, {}), encoding);
  if (!text.ok()) return text;
  if (text->size() > kMaxFileBytes) return BadInput("the text is past the limit of 1 GiB");
  if (text->ends_with('\x1a')) text->pop_back();  // DOS ends a file so.
  absl::StrReplaceAll({{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}}, &*text);
  if (const size_t zero = text->find('\0'); zero != std::string::npos)
    return BadInput(PlaceIn(*text, zero), ": a zero byte, so this is not text in ",
                    encoding.empty() ? "UTF-8" : encoding, kNameTheEncoding);
  return WithoutFence(Composed(*text));
}

absl::Status CheckDecoded(absl::string_view text) {
  if (!absl::StrContains(text, kUndecoded)) return absl::OkStatus();
  return BadInput(Quoted(absl::StrReplaceAll(text, {{kUndecoded, "\ufffd"}})),
                  " has bytes that do not decode", kNameTheEncoding);
}

absl::Status CheckAllDecoded(absl::string_view text) {
  const size_t mark = text.find(kUndecoded);
  if (mark == absl::string_view::npos) return absl::OkStatus();
  return At(PlaceIn(text, mark), CheckDecoded(text.substr(mark, 20)));
}

std::string PlaceIn(absl::string_view text, size_t position) {
  const absl::string_view before = text.substr(0, position);
  const absl::string_view line = before.substr(before.rfind('\n') + 1);
  return absl::StrCat("line ", std::ranges::count(before, '\n') + 1, ", column ",
                      std::ranges::count_if(line, [](char c) { return (c & 0xc0) != 0x80; }) + 1);
}

absl::string_view Trim(absl::string_view text) {
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, "\u00a0") || absl::ConsumeSuffix(&text, "\u00a0"));
  return text;
}

std::string Quoted(absl::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  while (length < text.size() && (text[length] & 0xc0) == 0x80) ++length;
  return absl::StrCat("'", Printable(text.substr(0, length)), length < text.size() ? "...'" : "'");
}

}  // namespace polydisc::internal
