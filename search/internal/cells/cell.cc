#include "search/internal/cells/cell.h"

#include <algorithm>
#include <utility>

namespace polydisc::internal {
namespace {

Cell Child(const Levels& levels, const Cell& disc, Digit digit) {
  Cell child{Cell::Shape::kDisc, disc.center, disc.level + 1};
  if (digit != 0)
    child.center.AddProduct(levels.field().FromDigit(digit), levels.Power(disc.level));
  return child;
}

// The digit after that many others that the disc allows.
Digit AllowedDigit(const Cell& disc, Digit skipped) {
  for (const Digit digit : disc.without) skipped += digit <= skipped ? 1 : 0;
  return skipped;
}

Cell Without(const Levels& levels, Cell disc, Digit digit) {
  disc.without.insert(std::ranges::lower_bound(disc.without, digit), digit);
  if (disc.without.size() + 1 < levels.field().residue_field().size()) return disc;
  return Child(levels, disc, AllowedDigit(disc, 0));
}

}  // namespace

bool Cell::Allows(Digit digit) const { return !std::ranges::binary_search(without, digit); }

bool Cell::Contains(const Levels& levels, const Element& x) const {
  const Element offset = x - center;
  const int64_t own = levels.Of(offset);
  if (is_far()) return own <= level;
  return own >= level && (without.empty() || Allows(own > level ? 0 : levels.Leading(offset, own)));
}

Element Cell::Member(const Levels& levels, Digit skipped) const {
  if (is_point()) return center;
  if (is_far()) return levels.Power(level);
  const Digit choices = levels.field().residue_field().size() - without.size();
  return Child(levels, *this, AllowedDigit(*this, skipped % choices)).center;
}

Cell Cell::CutAround(const Levels& levels, const Element& x) {
  const Element offset = x - center;
  const int64_t own = levels.Of(offset);
  if (is_far()) {
    Cell other = Without(levels, {Shape::kDisc, {}, level}, 0);
    if (own == level--) std::swap(*this, other);
    return other;
  }
  const Digit digit = own > level ? 0 : levels.Leading(offset, own);
  Cell child = Child(levels, *this, digit);
  return Without(levels, std::exchange(*this, std::move(child)), digit);
}

void Cell::Describe(Digest& digest) const {
  digest.Add(static_cast<int64_t>(shape)).Add(center.ToString()).Add(level).AddAll(without);
}

}  // namespace polydisc::internal
