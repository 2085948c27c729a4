#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_SCANNER_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_SCANNER_H_

#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/readers.h"

namespace polydisc::internal {

// The tokens of Newick and NEXUS: words, quoted names and punctuation, with [comments] anywhere.
class NewickScanner {
 public:
  // NEXUS gives leaves their names through such a table.
  using Translation = absl::flat_hash_map<std::string, std::string>;

  NewickScanner(absl::string_view text, size_t position) : text_(text), position_(position) {}

  size_t position() const { return position_; }
  absl::Status Error(size_t position, absl::string_view message) const;

  // The next character that is neither white space nor in a comment; 0 at the end.
  absl::StatusOr<char> Peek() {
    const bool at_once =
        position_ < text_.size() && text_[position_] > ' ' && text_[position_] != '[';
    return at_once ? text_[position_] : SkipAndPeek();
  }
  void Advance() { ++position_; }

  // Whether a line ends between an earlier position and this one.
  bool PassedLineEnd(size_t since) const {
    return text_.substr(since, position_ - since).find('\n') != absl::string_view::npos;
  }

  // A quoted name, or the characters up to white space, a comment or one of `stops`.
  absl::StatusOr<std::string> Word(absl::string_view stops);

  // Moves past the next semicolon, or to the end.
  absl::Status SkipCommand();

  // Reads one tree, through its semicolon. A network, which has hybrid vertices, comes as links.
  absl::StatusOr<Contents> Tree(const Translation& translation, ReadContext& context);

 private:
  struct Draft;

  absl::StatusOr<char> SkipAndPeek();

  // Reads a name in its general form, and says whether its last word was in quotes.
  absl::Status ReadWords(int vertex, Draft& draft, std::string& name, bool& quoted);
  absl::Status ReadLabel(int vertex, bool is_leaf, const Translation& translation,
                         ReadContext& context, Draft& draft);
  absl::Status ReadLength(int vertex, ReadContext& context, Draft& draft);
  absl::Status ReadShape(const Translation& translation, ReadContext& context, Draft& draft);
  absl::StatusOr<Links> ToNetwork(Draft& draft, ReadContext& context) const;
  absl::Status FillLengths(ReadContext& context, Draft& draft) const;
  absl::Status ResolveRepeats(ReadContext& context, Draft& draft) const;

  absl::string_view text_;
  size_t position_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_SCANNER_H_
