#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_NAME_COLUMN_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_NAME_COLUMN_H_

#include <string>

#include "absl/status/statusor.h"
#include "field/support/table.h"

namespace polydisc::internal {

// The names in a column. Whole numbers that passed through floating point, such as pandas' 7.0 and
// R's 1e+05, lose that notation, unless the column has fractions too: 250 and 250.0 are two
// codes in a column that has 250.1.
class NameColumn {
 public:
  // Fails if floating point has rounded such a number.
  static absl::StatusOr<NameColumn> Of(const Table& table, int column, int first_row = 0);

  std::string operator[](int row) const;

 private:
  NameColumn(const Table& table, int column) : table_(&table), column_(column) {}

  const Table* table_;
  int column_;
  bool holds_floats_ = false;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_NAME_COLUMN_H_
