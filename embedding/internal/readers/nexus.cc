// NEXUS is a list of commands that semicolons end. Only those that name taxa or give trees matter.

#include <cstdlib>
#include <map>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/newick_scanner.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

constexpr absl::string_view kStops = ";,=(";

class NexusReader {
 public:
  NexusReader(absl::string_view text, size_t start, ReadContext& context)
      : scanner_(text, start), context_(context) {}

  absl::StatusOr<Contents> Read() && {
    while (true) {
      ASSIGN_OR_RETURN(const char c, scanner_.Peek());
      if (c == 0) break;
      ASSIGN_OR_RETURN(const std::string word, Next());
      RETURN_IF_ERROR(Command(absl::AsciiStrToLower(word)));
    }
    RETURN_IF_ERROR(context_.CheckCount(trees_));
    return std::move(tree_);
  }

 private:
  // The next word, which is empty before punctuation.
  absl::StatusOr<std::string> Next() {
    RETURN_IF_ERROR(scanner_.Peek().status());
    return scanner_.Word(kStops);
  }

  // The words up to the semicolon, without the commas.
  absl::StatusOr<std::vector<std::string>> Words() {
    std::vector<std::string> words;
    while (true) {
      ASSIGN_OR_RETURN(const char c, scanner_.Peek());
      if (c == 0) return words;
      if (c == ',' || c == ';') {
        scanner_.Advance();
        if (c == ';') return words;
        continue;
      }
      ASSIGN_OR_RETURN(words.emplace_back(), scanner_.Word(",;"));
    }
  }

  absl::Status Command(const std::string& command) {
    const size_t start = scanner_.position();
    if (command == "begin") {
      ASSIGN_OR_RETURN(const std::string block, Next());
      in_trees_ = absl::AsciiStrToLower(block) == "trees";
      if (in_trees_) translated_ = false;
      title_.clear();
    } else if (command == "title" || (in_trees_ && command == "link")) {
      ASSIGN_OR_RETURN(const std::vector<std::string> words, Words());
      const std::string text = absl::StrReplaceAll(absl::AsciiStrToLower(absl::StrJoin(words, "")),
                                                   {{" ", ""}, {"_", ""}, {"'", ""}});
      if (command == "title") title_ = text;
      // Of several lists of taxa, a block of trees names its own.
      if (const auto linked = lists_.find(text); command == "link" && linked != lists_.end())
        taxa_ = linked->second;
      return absl::OkStatus();
    } else if (command == "taxlabels") {
      ASSIGN_OR_RETURN(taxa_, Words());
      lists_["taxa=" + title_] = taxa_;
      return absl::OkStatus();
    } else if (command == "dimensions") {
      ASSIGN_OR_RETURN(const std::vector<std::string> words, Words());
      const std::string text = absl::AsciiStrToLower(absl::StrJoin(words, ""));
      taxa_count_ = NumberAfter(text, "ntax=");
      characters_ = NumberAfter(text, "nchar=");
      return absl::OkStatus();
    } else if (command == "matrix" && taxa_.empty()) {
      ReadMatrixTaxa();
    } else if (in_trees_ && command == "translate") {
      ASSIGN_OR_RETURN(const std::vector<std::string> words, Words());
      if (words.size() % 2 != 0)
        return scanner_.Error(start,
                              "this translate table needs a key and one name in each entry; a name "
                              "with spaces needs quotes");
      translation_.clear();
      for (size_t i = 0; i < words.size(); i += 2) translation_[words[i]] = words[i + 1];
      // NEXUS ignores case, but keys that differ only in it stay apart.
      for (size_t i = 0; i < words.size(); i += 2)
        translation_.try_emplace(absl::AsciiStrToLower(words[i]), words[i + 1]);
      translated_ = true;
      return absl::OkStatus();
    } else if (in_trees_ && (command == "tree" || command == "utree") &&
               ++trees_ == context_.wanted_tree()) {
      return Tree(start);
    }
    return scanner_.SkipCommand();
  }

  static size_t NumberAfter(const std::string& text, const std::string& key) {
    const size_t start = text.find(key);
    return start == std::string::npos ? 0 : std::strtoull(&text[start + key.size()], nullptr, 10);
  }

  // A DATA block names its taxa only in its matrix, each before its characters. Either each line
  // starts with a name, which repeats if the matrix is interleaved, or long rows go on over several
  // lines. The reading that gives the stated number of taxa is right.
  void ReadMatrixTaxa() {
    for (const bool by_lines : {true, false}) {
      NewickScanner scanner = scanner_;
      std::vector<std::string> taxa;
      absl::flat_hash_set<std::string> seen;
      size_t left = 0;     // The characters that the row still lacks.
      bool group = false;  // Inside {AC} or (01), which is one character.
      for (size_t end = scanner.position();
           scanner.Peek().value_or(0) != 0 && *scanner.Peek() != ';'; end = scanner.position()) {
        const bool is_name = taxa.empty() || (by_lines ? scanner.PassedLineEnd(end) : left == 0);
        const absl::StatusOr<std::string> word = scanner.Word(";");
        if (!word.ok()) return;
        if (is_name && seen.insert(*word).second) taxa.push_back(*word);
        if (is_name) left = characters_;
        for (size_t i = 0; i < word->size() && !is_name && left > 0; ++i) {
          group = absl::StrContains("{(", (*word)[i]) ||
                  (group && !absl::StrContains("})", (*word)[i]));
          left -= group ? 0 : 1;
        }
      }
      if (taxa.size() == taxa_count_) {
        taxa_ = std::move(taxa);
        return;
      }
    }
    unread_taxa_ = true;
  }

  absl::Status Tree(size_t start) {
    while (true) {
      ASSIGN_OR_RETURN(const char c, scanner_.Peek());
      if (c == '=') break;
      if (c == 0 || absl::StrContains(kStops, c))
        return scanner_.Error(start, "this tree has no '='");
      RETURN_IF_ERROR(Next().status());
    }
    scanner_.Advance();
    if (!translated_) {
      if (unread_taxa_ && taxa_.empty())
        context_.notes.emplace_back(
            "the taxa of the matrix could not be read, so any numbers in the tree stay numbers");
      // Without a table, a number that is no taxon's name is a position in the list of taxa.
      translation_.clear();
      for (size_t i = 0; i < taxa_.size(); ++i) translation_[absl::StrCat(i + 1)] = taxa_[i];
      for (const std::string& taxon : taxa_) translation_.erase(taxon);
    }
    ASSIGN_OR_RETURN(tree_, scanner_.Tree(translation_, context_));
    return absl::OkStatus();
  }

  NewickScanner scanner_;
  ReadContext& context_;
  bool in_trees_ = false;
  bool translated_ = false;
  std::string title_;
  std::map<std::string, std::vector<std::string>> lists_;  // By the text that links to each.
  std::vector<std::string> taxa_;
  NewickScanner::Translation translation_;
  size_t taxa_count_ = 0;
  size_t characters_ = 0;
  bool unread_taxa_ = false;
  int trees_ = 0;
  absl::StatusOr<Contents> tree_;
};

}  // namespace

// The first line may be missing, or a title or a comment may stand above it.
std::optional<size_t> FindNexus(absl::string_view text) {
  Lines lines(text);
  for (absl::string_view line; lines.number() < 4 && lines.Next(line);) {
    NewickScanner scanner(text, line.data() - text.data());
    const auto next = [&] {
      return scanner.Peek().ok() ? absl::AsciiStrToLower(scanner.Word(kStops).value_or("")) : "";
    };
    const std::string word = next();
    if (word == "#nexus") return scanner.position();
    if (word == "begin" && !next().empty() && scanner.Peek().value_or(0) == ';')
      return line.data() - text.data();
  }
  return std::nullopt;
}

absl::StatusOr<Contents> ReadNexus(absl::string_view text, size_t start, ReadContext& context) {
  return NexusReader(text, start, context).Read();
}

}  // namespace polydisc::internal
