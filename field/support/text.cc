#include "field/support/text.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/support/check.h"
#include "field/support/gzip.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

// The characters that Windows-1252 has at 0x80 to 0x9f. Above those it is Latin-1.
constexpr std::array<char32_t, 32> kWindows1252 = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};

void AppendUtf8(char32_t c, std::string& text) {
  const int more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? c : (0xff80 >> more) | (c >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((c >> (6 * i)) & 0x3f));
}

// The length of the well-formed sequence at the front, or 0.
size_t Utf8Length(absl::string_view text) {
  const auto byte = [&](size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  const bool excluded = (lead == 0xe0 && byte(1) < 0xa0) || (lead == 0xed && byte(1) > 0x9f) ||
                        (lead == 0xf0 && byte(1) < 0x90) || (lead == 0xf4 && byte(1) > 0x8f);
  return excluded ? 0 : length;
}

absl::StatusOr<std::string> FromWideUnits(absl::string_view bytes, size_t width, bool big_endian) {
  std::string text;
  const auto unit = [&](size_t at) {
    char32_t c = 0;
    for (size_t i = 0; i < width && at + width <= bytes.size(); ++i)
      c = c << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    return c;
  };
  for (size_t at = 0; at < bytes.size(); at += width) {
    char32_t c = unit(at);
    if (c >> 10 == 0x36 && unit(at + width) >> 10 == 0x37)
      c = 0x10000 + ((c & 0x3ff) << 10) + (unit(at += width) & 0x3ff);
    if (c == 0 || c >> 11 == 0x1b || c > 0x10ffff)
      return BadInput(PlaceIn(text, text.size()), ": this is not UTF-", 8 * width, " text");
    AppendUtf8(c, text);
  }
  return text;
}

// The width and byte order of UTF-16 or UTF-32, from a mark or from the zeros in ASCII; or width 1.
std::pair<size_t, bool> DetectWideUnits(absl::string_view bytes) {
  if (absl::StartsWith(bytes, absl::string_view("\xff\xfe\0\0", 4))) return {4, false};
  if (absl::StartsWith(bytes, absl::string_view("\0\0\xfe\xff", 4))) return {4, true};
  if (absl::StartsWith(bytes, "\xff\xfe")) return {2, false};
  if (absl::StartsWith(bytes, "\xfe\xff")) return {2, true};
  const absl::string_view head = bytes.substr(0, 400);
  // No character is past 2^21, so in UTF-32 the first or the last byte of each is 0, and nearly
  // always the one beside it too.
  for (const bool big_endian : {false, true}) {
    size_t units = 0;
    for (size_t i = big_endian ? 0 : 2; i + 2 <= head.size(); i += 4)
      units += head[i] == 0 && head[i + 1] == 0 ? 1 : 0;
    if (8 * units > head.size() && bytes.size() % 4 == 0) return {4, big_endian};
  }
  std::array<size_t, 2> zeros = {};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  return {more > head.size() / 4 && fewer <= more / 8 ? 2 : 1, zeros[0] > zeros[1]};
}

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

// How many characters at the start are printable ASCII, tabs or line feeds. Whole blocks are
// counted with no branch, which the compiler turns into vector instructions.
size_t PlainLength(absl::string_view text) {
  constexpr size_t kBlock = 32;
  const auto is_plain = [](char c) {
    return static_cast<int>(static_cast<uint8_t>(c - ' ') < 0x7f - ' ') |
           static_cast<int>(static_cast<uint8_t>(c - '\t') < 2);
  };
  size_t length = 0;
  for (; length + kBlock <= text.size(); length += kBlock) {
    const char* const block = text.data() + length;
    uint8_t plain = 0;
    for (size_t i = 0; i < kBlock; ++i) plain += is_plain(block[i]);
    if (plain < kBlock) break;
  }
  while (length < text.size() && is_plain(text[length]) != 0) ++length;
  return length;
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

absl::StatusOr<std::string> DecodeText(std::string bytes, std::vector<std::string>& notes) {
  if (absl::StartsWith(bytes, "\x1f\x8b")) {
    absl::StatusOr<std::string> unpacked = Gunzip(bytes, kMaxFileBytes);
    if (!unpacked.ok()) return unpacked;
    if (LacksBgzipEnd(bytes))
      notes.emplace_back("this bgzip file lacks its end marker, so it may have been cut short");
    bytes = *std::move(unpacked);
  }
  if (const char* refusal = WhyNotText(bytes)) return BadInput(refusal);
  if (const auto [width, big_endian] = DetectWideUnits(bytes); width > 1) {
    absl::StatusOr<std::string> wide = FromWideUnits(bytes, width, big_endian);
    if (!wide.ok()) return wide;
    bytes = *std::move(wide);
  }
  if (PlainLength(bytes) == bytes.size()) return WithoutFence(std::move(bytes));
  absl::string_view rest = bytes;
  absl::ConsumeSuffix(&rest, "\x1a");  // DOS ends a file so.
  std::string text;
  text.reserve(bytes.size());
  bool noted = false;
  while (!rest.empty()) {
    if (const size_t plain = PlainLength(rest); plain > 0) {
      text.append(rest.data(), plain);
      rest.remove_prefix(plain);
      continue;
    }
    if (absl::ConsumePrefix(&rest, "\ufeff")) continue;
    if (absl::ConsumePrefix(&rest, "\r\r\n") || absl::ConsumePrefix(&rest, "\r\n") ||
        absl::ConsumePrefix(&rest, "\r")) {
      text += '\n';
      continue;
    }
    if (rest[0] == 0)
      return BadInput(PlaceIn(text, text.size()), ": a zero byte; this file is not text");
    const size_t length = Utf8Length(rest);
    if (length == 0) {
      if (!std::exchange(noted, true))
        notes.push_back(PlaceIn(text, text.size()) +
                        ": this is not UTF-8, and was read as Windows-1252");
      const auto byte = static_cast<unsigned char>(rest[0]);
      AppendUtf8(byte < 0xa0 ? kWindows1252[byte - 0x80] : byte, text);
    }
    text.append(rest.data(), length);
    rest.remove_prefix(std::max<size_t>(length, 1));
  }
  bytes = std::string();
  return WithoutFence(Composed(text));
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
  return absl::StrCat("'", text.substr(0, length), length < text.size() ? "...'" : "'");
}

}  // namespace polydisc::internal
