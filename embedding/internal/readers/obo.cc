// An OBO ontology is a list of stanzas, each a line such as [Term] and then lines of "tag: value".
// A term's `is_a` lines give its parents, and so do the `relationship` lines that the options ask
// for. Its ID is its name here, and its `name` and each `alt_id` are its labels.

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// Without the comment after a "!", the qualifiers in braces, and the backslashes that escape those.
// A name may have those characters inside a word, but an ID may not.
std::string OboValue(absl::string_view text, bool is_name) {
  std::string value;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool may_end = !is_name || i == 0 || text[i - 1] == ' ' || text[i - 1] == '\t';
    if (may_end &&
        (text[i] == '!' || (text[i] == '{' && absl::StrContains(text.substr(i, 60), '='))))
      break;
    if (text[i] == '\\' && i + 1 < text.size()) {
      ++i;
      value += absl::StrContains("ntW", text[i]) ? ' ' : text[i];
    } else {
      value += text[i];
    }
  }
  return std::string(Trim(value));
}

struct Stanza {
  struct Parent {
    std::string relation;
    std::string id;
    int line;
  };

  int line = 0;
  bool is_term = false;  // Or else it defines a relation.
  std::string id = {};
  std::string name = {};
  std::vector<std::string> other_ids = {};
  std::vector<Parent> parents = {};
  bool obsolete = false;
};

absl::StatusOr<std::vector<Stanza>> ReadStanzas(absl::string_view text, ReadContext& context) {
  std::vector<Stanza> stanzas;
  bool inside = false;
  size_t conditional = 0;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    line = Trim(line);
    if (absl::StartsWith(line, "[")) {
      const bool is_term = absl::StartsWith(line, "[Term]");
      inside = is_term || absl::StartsWith(line, "[Typedef]");
      if (inside) stanzas.push_back({lines.number(), is_term});
      continue;
    }
    if (!inside || line.empty() || line[0] == '!') continue;
    Stanza& stanza = stanzas.back();
    const size_t colon = line.find(':');
    if (colon == absl::string_view::npos && stanza.is_term)
      return BadInput("line ", lines.number(), ": expected a tag and a colon");
    const absl::string_view tag = Trim(line.substr(0, colon));
    const auto value = [&] { return OboValue(line.substr(colon + 1), tag == "name"); };
    if (tag == "id" && !stanza.id.empty())
      return BadInput("line ", lines.number(), ": the term has a second id");
    if (tag == "id") stanza.id = value();
    if (tag == "name") stanza.name = value();
    if (tag == (stanza.is_term ? "alt_id" : "xref")) stanza.other_ids.push_back(value());
    if (tag == "is_obsolete") stanza.obsolete = value() == "true";
    if (!stanza.is_term || (tag != "is_a" && tag != "relationship")) continue;
    const std::string both = tag == "is_a" ? "is_a " + value() : value();
    const size_t space = std::min(both.find_first_of(" \t"), both.size());
    const std::string parent(Trim(absl::string_view(both).substr(space)));
    if (parent.empty()) return BadInput("line ", lines.number(), ": ", tag, " names no term");
    // Such a link holds only in some setting, such as one species, and may even close a cycle.
    if (absl::StrContains(line, "gci_relation=") || absl::StrContains(line, "gci_filler=")) {
      ++conditional;
    } else {
      stanza.parents.push_back({both.substr(0, space), parent, lines.number()});
    }
  }
  context.NoteCount("links that hold only under a condition (gci), which were left out",
                    conditional);
  return stanzas;
}

// The relations that the options ask for, as the terms spell them. A [Typedef] may say that part_of
// is spelled BFO:0000050.
absl::StatusOr<std::set<std::string>> ChooseRelations(const std::vector<Stanza>& stanzas,
                                                      ReadContext& context) {
  std::vector<std::string> asked = context.options.relations;
  if (asked.empty()) asked = {"is_a"};
  std::map<std::string, size_t> uses = {{"is_a", 0}};
  for (const Stanza& stanza : stanzas) {
    for (const Stanza::Parent& parent : stanza.parents)
      uses[parent.relation] += stanza.obsolete ? 0 : 1;
  }
  std::set<std::string> chosen;
  const auto others = [&] {  // The commonest first.
    std::vector<std::string> names;
    for (const auto& [name, count] : uses) {
      if (count > 0 && !chosen.contains(name)) names.push_back(name);
    }
    std::ranges::stable_sort(names, std::greater<>(),
                             [&](const std::string& name) { return uses[name]; });
    names.resize(std::min<size_t>(names.size(), 5));
    return absl::StrJoin(names, ", ");
  };
  for (const std::string& name : asked) {
    bool known = uses.contains(name);
    for (const Stanza& stanza : stanzas) {
      if (stanza.is_term || (stanza.id != name && !SameName(stanza.name, name) &&
                             std::ranges::count(stanza.other_ids, name) == 0))
        continue;
      known = true;
      chosen.insert(stanza.id);
    }
    if (!known)
      return BadInput("the ontology has no relation ", Quoted(name), "; it has ",
                      others().empty() ? "no other" : others());
    chosen.insert(name);
  }
  size_t left_out = 0;
  for (const auto& [name, count] : uses) left_out += chosen.contains(name) ? 0 : count;
  context.NoteCount(
      absl::StrCat("links such as ", others(), ", which were left out (--relations keeps them)"),
      left_out);
  context.roles.push_back({"relations", asked});
  return chosen;
}

}  // namespace

bool IsObo(absl::string_view text) {
  text = Trim(text);
  // In Newick, [Term] would be a comment.
  const size_t term =
      absl::StartsWith(text, "[Term]") ? 0 : text.substr(0, 1 << 20).find("\n[Term]");
  return absl::StartsWith(text, "format-version:") ||
         (term != absl::string_view::npos && absl::StrContains(text.substr(term, 1000), "\nid:"));
}

absl::StatusOr<Links> ReadObo(absl::string_view text, ReadContext& context) {
  context.format = "OBO";
  ASSIGN_OR_RETURN(std::vector<Stanza> terms, ReadStanzas(text, context));
  ASSIGN_OR_RETURN(const std::set<std::string> relations, ChooseRelations(terms, context));
  std::erase_if(terms, [](const Stanza& stanza) { return !stanza.is_term; });
  absl::flat_hash_map<absl::string_view, absl::string_view> main_ids;
  for (const Stanza& term : terms) {
    if (term.id.empty()) return BadInput("line ", term.line, ": the term has no id");
  }
  context.NoteCount("obsolete terms, which were left out",
                    std::erase_if(terms, [](const Stanza& term) { return term.obsolete; }));
  if (terms.empty()) return BadInput("the ontology has no [Term] in use");
  for (const Stanza& term : terms) {
    main_ids[term.id] = term.id;
    for (const std::string& other : term.other_ids) main_ids.try_emplace(other, term.id);
  }
  Links links;
  const Stanza* cut_off = nullptr;  // A root that another relation would give a parent.
  for (const Stanza& term : terms) {
    const int vertex = links.Intern(term.id, term.line);
    links.AddLabel(vertex, term.name);
    for (const std::string& other : term.other_ids) links.AddLabel(vertex, other);
    bool has_parent = false;
    for (const auto& [relation, id, line] : term.parents) {
      if (!relations.contains(relation)) continue;
      has_parent = true;
      const auto main = main_ids.find(id);
      const absl::string_view parent =
          main == main_ids.end() ? absl::string_view(id) : main->second;
      links.Add({vertex, links.Intern(parent, line, /*has_row=*/false), line, 1});
    }
    if (!has_parent && !term.parents.empty() && cut_off == nullptr) cut_off = &term;
  }
  if (cut_off != nullptr && context.options.relations.empty() && !context.options.join_roots &&
      links.CountRoots() > 1) {
    return BadInput("line ", cut_off->line, ": ", Quoted(cut_off->id),
                    " has no is_a, so it would be one of ", links.CountRoots(),
                    " roots. --relations is_a,", cut_off->parents[0].relation,
                    " gives it a parent, and --join-roots puts the roots under a new one");
  }
  return links;
}

}  // namespace polydisc::internal
