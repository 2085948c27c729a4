// Extended Newick, in which a vertex with several parents stands under each of them with one tag.

#include <algorithm>
#include <set>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "embedding/internal/readers/newick_draft.h"
#include "field/status_macros.h"
#include "field/support/first_numbers.h"
#include "field/support/text.h"

namespace polydisc::internal {

// Names such as sample#1 have a tag too, and so do
// the branches that PAML marks. But those differ in their names, or in their children.
bool NewickScanner::Draft::IsHybrid(const std::string& tag, const std::vector<int>& places) const {
  std::set<std::string> names = {""};
  for (const int v : places)
    names.emplace(Trim(vertices.name(v).substr(0, vertices.name(v).rfind('#'))));
  const auto inner = std::ranges::count_if(places, [&](int v) { return is_leaf[v] == 0; });
  const bool is_bare = absl::ascii_isdigit(tag[1]);
  // A bare tag that PAML puts on a leaf follows its name, and one on an inner vertex has none.
  const bool names_leaf = std::ranges::any_of(
      places, [&](int v) { return is_leaf[v] != 0 && absl::StrContains(vertices.name(v), " #"); });
  return places.size() > 1 && names.size() <= 2 && (!is_bare || (inner <= 1 && !names_leaf));
}

// The places of one tag become one vertex. Its first parent is that of the place with its children.
absl::StatusOr<Links> NewickScanner::ToNetwork(Draft& draft, ReadContext& context) const {
  VertexColumns& vertices = draft.vertices;
  std::vector<int> stands_for = FirstNumbers(vertices.size());
  for (const auto& [tag, places] : draft.hybrids) {
    const int own = std::ranges::max(places, {}, [&](int v) {
      return std::pair(draft.is_leaf[v] == 0, vertices.name(v).size());
    });
    for (const int v : places) {
      if (v != own && draft.is_leaf[v] == 0)
        return Error(draft.positions[v], "the hybrid " + tag + " has children in two places");
      stands_for[v] = own;
      vertices.SetName(v, vertices.name(v).substr(0, v == own ? vertices.name(v).rfind('#') : 0));
    }
  }
  context.NoteCount("hybrid vertices, which make this a network", draft.hybrids.size());
  RETURN_IF_ERROR(ResolveRepeats(context, draft));
  Links links;
  std::vector<int> numbers(vertices.size());
  for (int v = 0; v < vertices.size(); ++v) {
    if (stands_for[v] == v) numbers[v] = links.AddVertex(vertices.name(v));
  }
  for (const bool first : {true, false}) {
    int line = 1;
    size_t counted = 0;
    for (int v = 1; v < vertices.size(); ++v) {
      if ((stands_for[v] == v) != first) continue;
      // Only a later parent can close a cycle, so only those need their lines. They are in order.
      for (; !first && counted < draft.positions[v]; ++counted)
        line += text_[counted] == '\n' ? 1 : 0;
      links.Add({numbers[stands_for[v]], numbers[vertices.parents[v]], line, vertices.lengths[v]});
    }
  }
  return links;
}

}  // namespace polydisc::internal
