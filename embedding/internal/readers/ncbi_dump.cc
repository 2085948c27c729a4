// NCBI's taxonomy. A row of nodes.dmp starts with a taxon's number and its parent's. A row of
// names.dmp has a number, a name, a unique form of that if it needs one, and the kind of name. A
// row of merged.dmp has a number that is no longer in use, and the one that replaced it. A bar
// between tabs ends each field.

#include <algorithm>
#include <array>
#include <filesystem>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

template <size_t kCount>
std::array<absl::string_view, kCount> DumpFields(absl::string_view line) {
  std::array<absl::string_view, kCount> fields;
  for (absl::string_view& field : fields) {
    const size_t end = std::min(line.find("\t|"), line.size());
    field = Trim(line.substr(0, end));
    line.remove_prefix(std::min(end + 2, line.size()));
  }
  return fields;
}

bool IsTaxonNumber(absl::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

// The text of the file of this name beside nodes.dmp, which may be packed. Nothing if there is
// none.
absl::StatusOr<std::optional<std::string>> TextBeside(const std::string& name,
                                                      const ReadContext& context) {
  for (const char* suffix : {"", ".gz"}) {
    const std::filesystem::path path =
        std::filesystem::path(context.options.path).replace_filename(name + suffix);
    if (std::error_code error; !std::filesystem::exists(path, error)) continue;
    return InputFile(path).RestAsText(context.options.encoding);
  }
  return std::nullopt;
}

absl::Status AddNames(absl::string_view text, Links& links) {
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    if (Trim(line).empty()) continue;
    const auto [number, name, unique, kind] = DumpFields<4>(line);
    if (!IsTaxonNumber(number) || kind.empty())
      return BadInput("names.dmp: line ", lines.number(),
                      ": expected a number, a name and its kind");
    const bool scientific = kind == "scientific name";
    if (!scientific && !absl::EndsWith(kind, "synonym") && !absl::EndsWith(kind, "common name") &&
        kind != "equivalent name")
      continue;
    if (const absl::Status decoded = CheckDecoded(line); !decoded.ok())
      return At(absl::StrCat("names.dmp: line ", lines.number()), decoded);
    if (const std::optional<int> vertex = links.Find(number)) {
      for (const absl::string_view label : {name, unique})
        (links.*(scientific ? &Links::AddLabel : &Links::AddSynonym))(*vertex, label);
    }
  }
  return absl::OkStatus();
}

absl::Status AddMerged(absl::string_view text, Links& links) {
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    if (Trim(line).empty()) continue;
    const auto [old, number] = DumpFields<2>(line);
    if (!IsTaxonNumber(old) || !IsTaxonNumber(number))
      return BadInput("merged.dmp: line ", lines.number(), ": expected two numbers");
    if (const std::optional<int> vertex = links.Find(number)) links.AddSynonym(*vertex, old);
  }
  return absl::OkStatus();
}

}  // namespace

bool IsNcbiDump(absl::string_view text) {
  const absl::string_view start = Trim(text).substr(0, 30);
  return absl::StrContains(start, "\t|\t") && IsTaxonNumber(DumpFields<1>(start)[0]);
}

absl::StatusOr<Links> ReadNcbiDump(absl::string_view text, ReadContext& context) {
  context.format = "NCBI taxonomy";
  Links links;
  links.Reserve(std::min<size_t>(std::ranges::count(text, '\n'), text.size() / 8) + 1);
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    if (Trim(line).empty()) continue;
    const auto [child, parent] = DumpFields<2>(line);
    if (!IsTaxonNumber(child) || !IsTaxonNumber(parent))
      return BadInput(
          "line ", lines.number(),
          ": expected the numbers of a taxon and of its parent. Of NCBI's files, give nodes.dmp");
    const int vertex = links.Intern(child, lines.number());
    links.Add({vertex, links.Intern(parent, lines.number(), /*has_row=*/false), lines.number(), 1});
  }
  if (context.options.path.empty() || context.options.path == "-") return links;
  context.roles.push_back({"names", {}});
  for (const auto& [name, add] : {std::pair("names.dmp", &AddNames), {"merged.dmp", &AddMerged}}) {
    ASSIGN_OR_RETURN(const std::optional<std::string> beside, TextBeside(name, context));
    if (beside) {
      RETURN_IF_ERROR(add(*beside, links));
      context.roles.back().columns.emplace_back(name);
    } else if (add == &AddNames) {
      context.notes.emplace_back(
          "there is no names.dmp beside it, so taxa are known by their numbers only");
    }
  }
  return links;
}

}  // namespace polydisc::internal
