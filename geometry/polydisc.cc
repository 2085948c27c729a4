#include "geometry/polydisc.h"

#include <algorithm>
#include <ostream>

#include "geometry/internal/coordinatewise.h"

namespace polydisc {

Polydisc Polydisc::Point(const Field& field, const std::vector<Element>& coordinates) {
  Polydisc point;
  for (const Element& x : coordinates) point.discs_.push_back(Disc::Point(field, x));
  return point;
}

std::vector<Element> Polydisc::center() const {
  std::vector<Element> coordinates;
  coordinates.reserve(discs_.size());
  for (const Disc& disc : discs_) coordinates.push_back(disc.center());
  return coordinates;
}

bool Polydisc::is_point() const { return std::ranges::all_of(discs_, &Disc::is_point); }
bool Polydisc::is_rational() const { return std::ranges::all_of(discs_, &Disc::is_rational); }

bool Polydisc::Contains(const Polydisc& other) const {
  POLYDISC_CHECK(dimension() == other.dimension());
  return std::ranges::equal(discs_, other.discs_,
                            [](const Disc& a, const Disc& b) { return a.Contains(b); });
}

std::string Polydisc::ToString() const {
  std::string text;
  for (const Disc& disc : discs_) text += (text.empty() ? "" : ", ") + disc.ToString();
  return text;
}

Polydisc Join(const Polydisc& a, const Polydisc& b) {
  return internal::Coordinatewise(a, b, [](const Disc& x, const Disc& y) { return Join(x, y); });
}

std::ostream& operator<<(std::ostream& out, const Polydisc& polydisc) {
  return out << polydisc.ToString();
}

}  // namespace polydisc
