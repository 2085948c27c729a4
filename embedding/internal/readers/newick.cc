#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/readers/newick_draft.h"
#include "embedding/internal/readers/newick_scanner.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc {

struct MetricTreeParts {
  static absl::StatusOr<MetricTree> Assemble(internal::VertexColumns vertices,
                                             std::vector<MetricTree::Label> labels) {
    return MetricTree::OfColumns(std::move(vertices), std::move(labels));
  }
};

}  // namespace polydisc

namespace polydisc::internal {
namespace {

bool IsPunctuation(char c) {
  return c == ',' || c == '(' || c == ')' || c == ':' || c == ';' || c == 0;
}

// Whether each character is one of a name or a number that needs no rule of its own.
constexpr auto kIsOrdinary = [] {
  std::array<bool, 256> ordinary = {};
  for (size_t c = '!'; c < ordinary.size(); ++c) ordinary[c] = true;
  for (const char c : std::string_view("(),:;[]'\"#")) ordinary[c] = false;
  return ordinary;
}();

// The ordinary characters from a position on, if punctuation follows them. Nearly every name and
// length is such a run, and is taken as it stands.
std::optional<absl::string_view> OrdinaryRun(absl::string_view text, size_t start) {
  size_t end = start;
  while (end < text.size() && kIsOrdinary[static_cast<uint8_t>(text[end])]) ++end;
  if (end == text.size() || !IsPunctuation(text[end])) return std::nullopt;
  return absl::string_view(text.data() + start, end - start);
}

// At least the number of vertices in the text of a tree. Whole blocks are counted with no branch,
// which the compiler turns into vector instructions.
size_t CountVertices(absl::string_view text) {
  constexpr size_t kBlock = 32;
  size_t count = 1 + kBlock;
  for (size_t first = 0; first + kBlock <= text.size(); first += kBlock) {
    const char* const block = text.data() + first;
    uint8_t starts = 0;
    for (size_t i = 0; i < kBlock; ++i)
      starts += static_cast<int>(block[i] == '(') + static_cast<int>(block[i] == ',');
    count += starts;
  }
  return count;
}

// Support values such as 95, 0.98 or 80.2/97.
bool IsSupport(absl::string_view label) {
  return std::ranges::all_of(
      std::vector<absl::string_view>(absl::StrSplit(label, '/', absl::SkipEmpty())),
      [](absl::string_view part) { return LooksNumeric(part); });
}

// The name in the label of an inner vertex, without a support value. In quotes a whole number is a
// name, such as a taxon's ID. GTDB writes both, as in '100.0:g__Foo'.
absl::string_view InnerName(absl::string_view label, bool quoted) {
  if (const size_t colon = label.find(':'); colon != absl::string_view::npos && colon > 0 &&
                                            IsSupport(label.substr(0, colon)) &&
                                            !IsSupport(label.substr(colon + 1)))
    return Trim(label.substr(colon + 1));
  return IsSupport(label) && !(quoted && std::ranges::all_of(label, absl::ascii_isdigit)) ? ""
                                                                                          : label;
}

// In extended Newick, a vertex with several parents stands under each of them, and its labels end
// in one tag such as #H1 or #1. Returns where the tag starts.
size_t FindHybridTag(absl::string_view label) {
  const size_t start = label.rfind('#');
  if (start == absl::string_view::npos) return start;
  const std::string upper = absl::AsciiStrToUpper(label.substr(start + 1));
  absl::string_view tag = upper;
  if (!absl::ConsumePrefix(&tag, "H") && !absl::ConsumePrefix(&tag, "LGT"))
    absl::ConsumePrefix(&tag, "R");
  return !tag.empty() && std::ranges::all_of(tag, absl::ascii_isdigit) ? start
                                                                       : absl::string_view::npos;
}

}  // namespace

absl::Status NewickScanner::ReadLength(int vertex, ReadContext& context, Draft& draft) {
  Advance();
  std::optional<absl::string_view> number = OrdinaryRun(text_, position_);
  if (!number) RETURN_IF_ERROR(Peek().status());
  const size_t start = position_;
  std::string unwrapped;
  if (number) {
    position_ += number->size();
  } else {
    const auto ends = [](char next) {
      return IsPunctuation(next) || next == '[' || absl::ascii_isspace(next);
    };
    position_ = std::find_if(text_.begin() + position_, text_.end(), ends) - text_.begin();
    // The line may have been wrapped inside the number.
    if (position_ + 1 < text_.size() && text_[position_] == '\n' && !ends(text_[position_ + 1]))
      position_ = std::find_if(text_.begin() + position_ + 1, text_.end(), ends) - text_.begin();
    number = unwrapped = absl::StrReplaceAll(text_.substr(start, position_ - start), {{"\n", ""}});
  }
  if (number->empty()) return absl::OkStatus();
  absl::StatusOr<Rational> length = Rational::Parse(*number);
  if (!length.ok()) return Error(start, absl::StrCat("in a length, ", length.status().message()));
  if (context.options.unweighted) return absl::OkStatus();
  if (vertex > 0)
    RETURN_IF_ERROR(context.CheckLength(*length, [&] { return PlaceIn(text_, start); }));
  draft.vertices.lengths[vertex] = *std::move(length);
  draft.has_length[vertex] = 1;
  return absl::OkStatus();
}

absl::Status NewickScanner::ReadWords(int vertex, Draft& draft, std::string& name, bool& quoted) {
  for (size_t last_end = position_;; last_end = position_) {
    ASSIGN_OR_RETURN(const char c, Peek());
    if (name.empty()) draft.positions[vertex] = position_;
    if (IsPunctuation(c)) break;
    if (c == ']') return Error(position_, "this ']' closes no comment");
    // Unquoted words with spaces between them are one name. A bare line end is not a space.
    const bool wrapped = text_.find_first_not_of('\n', last_end) == position_;
    if (!name.empty() && text_[last_end] != '[' && !wrapped) name += ' ';
    quoted = c == '\'' || c == '"';
    ASSIGN_OR_RETURN(const std::string word, Word("(),:;]"));
    name += word;
  }
  if (quoted) std::erase(name, '\n');
  return absl::OkStatus();
}

absl::Status NewickScanner::ReadLabel(int vertex, bool is_leaf, const Translation& translation,
                                      ReadContext& context, Draft& draft) {
  draft.is_leaf[vertex] = static_cast<char>(is_leaf);
  const std::optional<absl::string_view> ordinary = OrdinaryRun(text_, position_);
  std::string name(ordinary.value_or(""));
  bool quoted = false;
  draft.positions[vertex] = position_;
  position_ += name.size();
  if (!ordinary) RETURN_IF_ERROR(ReadWords(vertex, draft, name, quoted));
  if (position_ < text_.size() && text_[position_] == ':')
    RETURN_IF_ERROR(ReadLength(vertex, context, draft));
  if (name.empty()) return absl::OkStatus();
  if (const size_t tag = quoted || ordinary ? std::string::npos : FindHybridTag(name);
      tag != std::string::npos) {
    draft.hybrids[absl::AsciiStrToUpper(name.substr(tag))].push_back(vertex);
    // A support value and a share of the inheritance may follow the length.
    while (Peek().value_or(0) == ':') {
      Advance();
      RETURN_IF_ERROR(Word("(),:;").status());
    }
  }
  if (const absl::string_view inner = is_leaf ? absl::string_view(name) : InnerName(name, quoted);
      inner.size() < name.size()) {
    draft.supports += inner.empty() ? 1 : 0;
    name = std::string(inner);
  } else if (!translation.empty()) {
    auto found = translation.find(name);
    if (found == translation.end()) found = translation.find(absl::AsciiStrToLower(name));
    if (found != translation.end()) name = found->second;
  }
  draft.vertices.SetName(vertex, std::move(name));
  return absl::OkStatus();
}

absl::Status NewickScanner::ReadShape(const Translation& translation, ReadContext& context,
                                      Draft& draft) {
  const absl::string_view ahead = text_.substr(position_, text_.find(';', position_) - position_);
  draft.Reserve(CountVertices(ahead));
  int open = -1;  // The vertex whose children are being read.
  while (true) {
    ASSIGN_OR_RETURN(char c, Peek());
    const int vertex = draft.Add(open);
    if (c == '(') {
      draft.positions[open = vertex] = position_;
      Advance();
      continue;
    }
    RETURN_IF_ERROR(ReadLabel(vertex, /*is_leaf=*/true, translation, context, draft));
    while (true) {
      ASSIGN_OR_RETURN(c, Peek());
      if (c != ')' || open < 0) break;
      Advance();
      RETURN_IF_ERROR(ReadLabel(open, /*is_leaf=*/false, translation, context, draft));
      open = draft.vertices.parents[open];
    }
    if (c == ';' || c == 0) {
      if (open >= 0)
        return Error(draft.positions[open],
                     "this '(' is never closed: the brackets are unbalanced");
      if (c == ';') Advance();
      return absl::OkStatus();
    }
    if (open < 0 && (c == ')' || c == ','))
      return Error(position_, absl::StrCat("this '", std::string(1, c),
                                           "' is outside the tree: the brackets are unbalanced"));
    if (c != ',')
      return Error(position_, absl::StrCat("expected ',', ')' or ';', found ",
                                           Quoted(text_.substr(position_, 1))));
    Advance();
  }
}

absl::Status NewickScanner::FillLengths(ReadContext& context, Draft& draft) const {
  VertexColumns& vertices = draft.vertices;
  std::vector<char>& has_length = draft.has_length;
  // A second pair of brackets around the whole tree adds an edge that is on no path between names.
  if (vertices.size() > 2 && has_length[1] == 0 && vertices.name(0).empty() &&
      std::find(has_length.begin() + 1, has_length.end(), 1) != has_length.end() &&
      std::ranges::count(vertices.parents, 0) == 1)
    has_length[1] = 1;
  const auto first = std::find(has_length.begin() + 1, has_length.end(), 0);
  if (first == has_length.end()) return absl::OkStatus();
  if (const size_t at = draft.positions[first - has_length.begin()];
      at > 2 && text_[at - 1] == ',' && absl::ascii_isdigit(text_[at - 2]) &&
      absl::ascii_isdigit(text_[at]) && text_[text_.find_last_not_of("0123456789", at - 2)] == ':')
    return Error(at - 1, "this comma seems to be in a length, and Newick needs a decimal point");
  ASSIGN_OR_RETURN(
      const Rational length,
      context.MissingLength(std::count(first, has_length.end(), 0), vertices.size() - 1,
                            PlaceIn(text_, draft.positions[first - has_length.begin()])));
  for (int v = 1; v < vertices.size(); ++v) {
    if (has_length[v] == 0) vertices.lengths[v] = length;
  }
  return absl::OkStatus();
}

// A leaf's name must be its own. An inner vertex gives up a label that another vertex has too.
absl::Status NewickScanner::ResolveRepeats(ReadContext& context, Draft& draft) const {
  absl::flat_hash_map<std::string, std::pair<int, int>> uses;  // How many, and the leaf among them.
  for (int v = 0; v < draft.vertices.size(); ++v) {
    const std::string& name = draft.vertices.name(v);
    if (name.empty()) continue;
    auto& [count, leaf] = uses.try_emplace(NameKey(name), 0, -1).first->second;
    ++count;
    if (draft.is_leaf[v] == 0) continue;
    if (leaf >= 0)
      return Error(draft.positions[v],
                   absl::StrCat("the leaf name ", Quoted(name), " is repeated; it is also at ",
                                PlaceIn(text_, draft.positions[leaf])));
    leaf = v;
  }
  int dropped = 0;
  for (int v = 0; v < draft.vertices.size(); ++v) {
    const std::string& name = draft.vertices.name(v);
    if (draft.is_leaf[v] != 0 || name.empty() || uses.at(NameKey(name)).first == 1) continue;
    draft.vertices.SetName(v, "");
    ++dropped;
  }
  context.NoteCount("inner labels that repeat, and were not taken as names", dropped);
  return absl::OkStatus();
}

absl::StatusOr<Contents> NewickScanner::Tree(const Translation& translation, ReadContext& context) {
  const size_t start = position_;
  const ReadContext before = context;
  // Names seldom repeat, so they are checked only if the tree refuses them, in a second reading.
  for (const bool repeats : {false, true}) {
    position_ = start;
    context = before;
    Draft draft;
    RETURN_IF_ERROR(ReadShape(translation, context, draft));
    RETURN_IF_ERROR(FillLengths(context, draft));
    std::erase_if(draft.hybrids,
                  [&](const auto& entry) { return !draft.IsHybrid(entry.first, entry.second); });
    if (!draft.hybrids.empty()) return ToNetwork(draft, context);
    if (repeats) RETURN_IF_ERROR(ResolveRepeats(context, draft));
    if (draft.supports > 0)
      context.notes.push_back(absl::StrCat(
          draft.supports, " numeric inner labels were taken as support values, not as names"));
    // GTDB gives an inner vertex all the taxa that start there, as in 'f__Bar; g__Foo'.
    std::vector<MetricTree::Label> labels;
    for (int v = 0; v < draft.vertices.size(); ++v) {
      const std::string& name = draft.vertices.name(v);
      if (draft.is_leaf[v] != 0 || !absl::StrContains(name, ';') || !absl::StrContains(name, "__"))
        continue;
      for (const absl::string_view taxon : absl::StrSplit(name, ';'))
        labels.push_back({v, std::string(Trim(taxon))});
    }
    absl::StatusOr<MetricTree> tree =
        MetricTreeParts::Assemble(std::move(draft.vertices), std::move(labels));
    if (repeats || tree.ok()) return tree;
  }
  return absl::InternalError("unreachable");
}

absl::StatusOr<Contents> ReadNewick(absl::string_view text, size_t start, ReadContext& context) {
  NewickScanner scanner(text, start);
  absl::StatusOr<Contents> tree;
  int trees = 0;
  while (true) {
    ASSIGN_OR_RETURN(const char c, scanner.Peek());
    if (c == 0) break;
    if (c == ';') {
      scanner.Advance();
    } else if (c != '(' && trees > 0) {
      return scanner.Error(scanner.position(), "text follows the ';' that ends the tree");
    } else if (++trees == context.wanted_tree()) {
      ASSIGN_OR_RETURN(tree, scanner.Tree({}, context));
    } else {
      RETURN_IF_ERROR(scanner.SkipCommand());
    }
  }
  RETURN_IF_ERROR(context.CheckCount(trees));
  return tree;
}

}  // namespace polydisc::internal
