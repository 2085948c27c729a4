#include "learn/features.h"

#include <cmath>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "geometry/parse.h"

namespace polydisc {

absl::StatusOr<ColumnGuess> GuessKind(const DataTable& table, int column,
                                      const std::optional<Field>& field,
                                      const MissingValues& missing) {
  int present = 0;
  int numbers = 0;
  int first_text = -1;
  std::set<absl::string_view> texts;
  // Once most rows are elements that settles it, and parsing them is slow.
  for (int row = 0; row < table.rows() && !(field && numbers > table.rows() / 2); ++row) {
    const absl::string_view cell = table.cell(row, column);
    if (missing.Matches(cell)) continue;
    ++present;
    const bool digits = cell.find_first_of("0123456789") != absl::string_view::npos &&
                        cell.find_first_not_of("0123456789+-.,' ") == absl::string_view::npos;
    if (internal::LooksNumeric(cell) || (digits && table.Subset({row}).Numbers(column).ok()) ||
        (field && ParseDisc(*field, cell).ok())) {
      ++numbers;
    } else {
      if (texts.empty()) first_text = row;
      texts.insert(cell);
    }
  }
  const bool mostly_missing = 2 * present < table.rows();
  if (2 * numbers >= present) {
    if (field) return ColumnGuess{ColumnKind::kDiscs, mostly_missing};
    if (first_text < 0 || mostly_missing) return ColumnGuess{ColumnKind::kNumbers, mostly_missing};
    return table.At(first_text, column,
                    internal::BadInput(
                        internal::Quoted(table.cell(first_text, column)),
                        " stands among real numbers; give it to --missing if it marks a gap, or "
                        "give the column to --categorical, or give --field K if it holds elements "
                        "of K"));
  }
  if (!field && !mostly_missing && table.HasDiscs({column}))
    return internal::BadInput("the column ", internal::Quoted(table.header(column)),
                              " holds discs, which need --field K");
  return ColumnGuess{ColumnKind::kCategories, mostly_missing,
                     present > 1 && 10 * std::ssize(texts) > int64_t{9} * (present - numbers)};
}

absl::StatusOr<Feature> ReadFeature(const DataTable& table, int column, ColumnKind kind,
                                    const std::optional<Field>& field,
                                    std::shared_ptr<const Embedding> hierarchy,
                                    const std::vector<std::string>& known) {
  if (kind == ColumnKind::kVertices) {
    POLYDISC_CHECK(hierarchy != nullptr);
    ASSIGN_OR_RETURN(std::vector<int> vertices, table.Vertices(hierarchy->tree(), column));
    return Feature::OfVertices(std::move(hierarchy), std::move(vertices));
  }
  if (kind == ColumnKind::kDiscs) {
    POLYDISC_CHECK(field.has_value());
    ASSIGN_OR_RETURN(std::vector<Disc> discs, table.Discs(*field, column));
    return Feature::OfDiscs(std::move(discs));
  }
  if (kind == ColumnKind::kTags) {
    if (!known.empty()) return Feature::OfTags(table.Tags(column, known));
    ASSIGN_OR_RETURN(const Vocabulary own, table.VocabularyOf(column, Vocabulary::Kind::kTags));
    return Feature::OfTags(table.Tags(column, own.words));
  }
  if (kind == ColumnKind::kNumbers) {
    ASSIGN_OR_RETURN(std::vector<double> numbers, table.Reals(column));
    return Feature::OfNumbers(std::move(numbers));
  }
  ASSIGN_OR_RETURN(std::vector<std::string> categories, table.Categories(column, known));
  return Feature::OfCategories(std::move(categories));
}

absl::StatusOr<Feature> ReadWithGaps(const DataTable& table, std::optional<int> column,
                                     ColumnKind kind, const MissingValues& missing,
                                     const std::vector<std::string>& known) {
  POLYDISC_CHECK(kind == ColumnKind::kNumbers || kind == ColumnKind::kCategories);
  Feature all = kind == ColumnKind::kNumbers
                    ? Feature::OfNumbers(std::vector<double>(table.rows(), NAN))
                    : Feature::OfCategories(std::vector<std::string>(table.rows()));
  if (!column) return all;
  ASSIGN_OR_RETURN(const RowsWithoutGaps found, FindGaps(table, {{*column}}, missing));
  ASSIGN_OR_RETURN(Feature present, ReadFeature(table.Subset(found.rows), *column, kind,
                                                std::nullopt, nullptr, known));
  for (size_t i = 0; i < present.numbers.size(); ++i)
    all.numbers[found.rows[i]] = present.numbers[i];
  for (size_t i = 0; i < present.categories.size(); ++i)
    all.categories[found.rows[i]] = std::move(present.categories[i]);
  return all;
}

absl::Status SplitCoordinates(std::vector<Feature>& features, std::vector<std::string>& headers) {
  POLYDISC_CHECK(features.size() == headers.size());
  std::vector<Feature> split;
  std::vector<std::string> split_headers;
  for (size_t j = 0; j < features.size(); ++j) {
    const std::shared_ptr<const Embedding> whole = features[j].hierarchy;
    if (!whole || whole->is_tree()) split.push_back(features[j]);
    for (int k = 0; whole && !whole->is_tree() && k < whole->dimension(); ++k) {
      Feature& own = split.emplace_back(
          Feature::OfVertices(std::make_shared<const Embedding>(whole->TreeOf(k)), {}));
      for (const int v : features[j].vertices) {
        if (v < 0 || v >= whole->size())
          return internal::BadInput("the hierarchy has no vertex ", v);
        ASSIGN_OR_RETURN(own.vertices.emplace_back(), own.hierarchy->Vertex(whole->name(v)));
      }
    }
    split_headers.resize(split.size(), headers[j]);
  }
  features = std::move(split);
  headers = std::move(split_headers);
  return absl::OkStatus();
}

}  // namespace polydisc
