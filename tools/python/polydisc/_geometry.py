"""Fields, discs, polydiscs and geodesics. docs/concepts.md explains them with pictures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Set, Sized
from fractions import Fraction
from typing import Any, cast

from . import _core
from ._options import text

# An element of a field. One that is no rational number, such as 1 + t, is its text.
Element = int | Fraction | str

# A float is infinite, or rounded, or an Irrational.
Real = Fraction | float


class Irrational(float):
    """An exact real number that is no fraction. It computes as the nearest float, and prints exactly."""

    _text: str

    def __new__(cls, rounded: float, exact: str) -> Irrational:
        number = super().__new__(cls, rounded)
        number._text = exact
        return number

    def __reduce__(self) -> tuple[Any, ...]:
        return Irrational, (float(self), self._text)

    def __repr__(self) -> str:
        return self._text


class Field:
    """A field such as "Q_5", "Q_2(i)", "Q_2[a]/(a^3 - 2)" or "F_2((t))".

    For Laurent series |t| is 1/base, by default 1/2.718...
    """

    def __init__(self, name: str | Field, base: int | None = None) -> None:
        if isinstance(name, Field):
            base = name.base if base is None else base
            name = name.name
        self._field = _core.Field(text("a field", name), base)

    @property
    def name(self) -> str:
        """In the library's own spelling."""
        return cast(str, self._field.name())

    @property
    def base(self) -> int | None:
        """The base that was chosen for Laurent series, if one was."""
        return cast("int | None", self._field.base())

    @property
    def ramification(self) -> int:
        """The ramification index e: the valuations are the multiples of 1/e."""
        return int(self._field.ramification())

    @property
    def residue_degree(self) -> int:
        """The f for which there are p^f digits."""
        return cast(int, self._field.residue_degree())

    @property
    def degree(self) -> int:
        """e * f, the degree over Q_p or over the series in t with the fewest digits."""
        return self.ramification * self.residue_degree

    @property
    def uniformiser(self) -> Element:
        """An element of valuation 1/e. Its powers are the places of the digits."""
        return cast(Element, self._field.uniformiser())

    def val(self, x: Element) -> Real:
        """The valuation of x: the place of its first non-zero digit. It is infinite for 0."""
        return cast(Real, self._field.val(x))

    def abs(self, x: Element) -> Real:
        """The absolute value of x."""
        return cast(Real, self._field.abs(x))

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (self.name, self.base)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and (self.name, self.base) == (other.name, other.base)

    def __hash__(self) -> int:
        return hash((self.name, self.base))

    def __repr__(self) -> str:
        return f"Field({self.name!r}{'' if self.base is None else f', {self.base}'})"


def to_field(field: str | Field) -> Field:
    return field if isinstance(field, Field) else Field(field)


def cell(field: Field, value: Any) -> Any:
    """A disc as its text, which is how it crosses to C++. Anything else is left as it is."""
    if not isinstance(value, Disc):
        return value
    if value.field != field:
        raise ValueError(f"the disc {value} is over {value.field}, not {field}")
    return str(value)


def coordinates(value: Any) -> list[Any]:
    """The items of a row, or else the value alone. A number of Sage or PARI is no row, though it iterates."""
    if isinstance(value, (Mapping, Set)):
        raise ValueError(f"a {type(value).__name__} cannot stand for a list here, since the order of its items matters")
    is_row = isinstance(value, (Iterable, Sized)) and not isinstance(value, (str, bytes))
    return [*value] if is_row and not hasattr(type(value), "valuation") else [value]


class Disc:
    """The elements whose digits below the place `valuative_radius` are those of `center`.

    Without a radius it is a point, or the disc that text such as "3 + O(2^2)" or "B(3,2)" spells.
    """

    def __init__(self, field: str | Field, center: Element | Disc, valuative_radius: Element | None = None) -> None:
        self._field = to_field(field)
        radius = None if cast(object, valuative_radius) == math.inf else valuative_radius
        self._text = cast(str, self._field._field.disc(cell(self._field, center), radius))

    @property
    def field(self) -> Field:
        """The field of its elements."""
        return self._field

    @property
    def center(self) -> Element:
        """The centre that has only the digits which all its elements share."""
        return cast(Element, self._field._field.center(self._text))

    @property
    def valuative_radius(self) -> Real:
        """The v of B(a,v). It is infinite for a point."""
        return cast(Real, self._field._field.valuative_radius(self._text))

    @property
    def absolute_radius(self) -> Real:
        """p^-v for B(a,v), with the base in the place of p for Laurent series. It is 0 for a point."""
        return cast(Real, self._field._field.absolute_radius(self._text))

    def join(self, other: Disc | Element) -> Disc:
        """The smallest disc that holds both."""
        return self._alone().join([other])[0]

    def distance(self, other: Disc | Element, metric: str = "hyperbolic") -> Real:
        """The change of radius on the way out to the join and in again: valuative if "hyperbolic", or "absolute"."""
        return self._alone().distance([other], metric, norm=1)

    def geodesic(self, other: Disc | Element, metric: str = "hyperbolic") -> Geodesic:
        """The shortest path to the other."""
        return self._alone().geodesic([other], metric)

    def _alone(self) -> Polydisc:
        return Polydisc(self._field, [self])

    def __contains__(self, other: Disc | Element) -> bool:
        return [other] in self._alone()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Disc) and (self._field, self._text) == (other._field, other._text)

    def __hash__(self) -> int:
        return hash((self._field, self._text))

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Disc({self._field.name!r}, {self._text!r})"


class Polydisc:
    """A disc for each coordinate, from discs and elements, or from text such as "B(0,0), B(1,2)"."""

    def __init__(self, field: str | Field, discs: Coordinates) -> None:
        self._field = to_field(field)
        given = self._field._field.polydisc(text("a polydisc", discs)) if isinstance(discs, str) else discs
        self._discs = tuple(Disc(self._field, disc) for disc in coordinates(given))

    @property
    def field(self) -> Field:
        """The field of its discs."""
        return self._field

    @property
    def center(self) -> tuple[Element, ...]:
        """The centre of each disc."""
        return tuple(disc.center for disc in self._discs)

    def join(self, other: Coordinates) -> Polydisc:
        """The smallest polydisc that holds both."""
        return Polydisc(self._field, self._field._field.join(*self._with(other)))

    def distance(self, other: Coordinates, metric: str = "hyperbolic", norm: Element | float = 2) -> Real:
        """The l^norm norm of the distances in the coordinates. `math.inf` takes the largest."""
        p = None if norm == math.inf else norm
        return cast(Real, self._field._field.distance(*self._with(other), text("a metric", metric), p))

    def geodesic(self, other: Coordinates, metric: str = "hyperbolic") -> Geodesic:
        """The shortest path to the other, on which all coordinates arrive together."""
        return Geodesic(self, Polydisc(self._field, other), metric)

    def _with(self, other: Coordinates) -> tuple[list[str], list[str]]:
        return [str(disc) for disc in self], [str(disc) for disc in Polydisc(self._field, other)]

    def __contains__(self, other: Coordinates) -> bool:
        return cast(bool, self._field._field.contains(*self._with(other)))

    def __len__(self) -> int:
        return len(self._discs)

    def __iter__(self) -> Iterator[Disc]:
        return iter(self._discs)

    def __getitem__(self, index: int) -> Disc:
        return self._discs[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polydisc) and self._discs == other._discs

    def __hash__(self) -> int:
        return hash(self._discs)

    def __str__(self) -> str:
        return ", ".join(map(str, self._discs))

    def __repr__(self) -> str:
        return f"Polydisc({self._field.name!r}, {str(self)!r})"


Coordinates = Iterable[Disc | Element] | Disc | Element


class Geodesic:
    """The shortest path between two polydiscs, travelled at constant speed from time 0 to time 1."""

    def __init__(self, start: Polydisc, end: Polydisc, metric: str = "hyperbolic") -> None:
        self.start = start
        self.end = end
        self.metric = text("a metric", metric)
        self.at(0)  # Raises now if there is no such path.

    def at(self, time: Element | float) -> Polydisc:
        """Where it is at that time."""
        field = self.start.field
        return Polydisc(field, field._field.geodesic_at(*self.start._with(self.end), self.metric, time))
