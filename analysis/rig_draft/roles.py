"""Guesses what each channel is, from its unit first, then its name, then its shape."""

from dataclasses import dataclass

from ...rigs.sensors import ProbeKind, Role, TransducerKind
from ...rigs.units import bar_per, volts_per
from ...traces import Shot
from . import names
from .shapes import Shape, shape_of

_TEMPERATURE_UNITS = {"c", "°c", "ºc", "℃", "degc", "deg c", "k", "f", "°f", "degf"}
_CURRENT_UNITS = {"a", "ma", "ua", "µa", "μa", "na"}
# Pressure is nearly the same all over a vessel, so two transducers in it reach much the same height.
_SHARE_IF_INSIDE_TOO = 0.7
# A logger that the spark triggered has the edge this close to its t = 0.
_AT_THE_TRIGGER_S = 1e-3


@dataclass(frozen=True)
class Guess:
    name: str
    unit: str
    role: Role | None
    """None for a channel that seems to be no sensor of the explosion."""
    reason: str
    kind: ProbeKind | TransducerKind | None = None
    rises_s: float = 0.0


def guess_roles(shot: Shot) -> list[Guess]:
    """One guess for each channel, in the file's order."""
    shapes, guesses = [], []
    # Each logger may have recorded the spark on a channel of its own.
    for own in [[shot[name] for name in logger.channels] for logger in shot.loggers] or [shot.channels]:
        found = [shape for channel in own if (shape := shape_of(channel))]
        if spark := _spark(found):
            guesses.append(spark)
            found = [shape for channel in own if (shape := shape_of(channel, spark.rises_s))]
        shapes += found
    guesses += _transducers(shot, _unclaimed(shapes, guesses))
    guesses += [probe for shape in _unclaimed(shapes, guesses) if (probe := _probe(shape))]
    by_name = {guess.name: guess for guess in guesses}
    changing = {shape.name for shape in shapes}
    return [
        by_name.get(channel.name)
        or Guess(
            channel.name,
            channel.unit,
            None,
            "it looks like no pressure, flame or spark" if channel.name in changing else "it does not change",
        )
        for channel in shot.channels
    ]


def _unclaimed(shapes: list[Shape], guesses: list[Guess]) -> list[Shape]:
    claimed = {guess.name for guess in guesses}
    return [shape for shape in shapes if shape.name not in claimed]


def _is_raw(shape: Shape) -> bool:
    """In volts or with no unit, so that it could be any sensor's signal."""
    return not shape.channel.unit or volts_per(shape.channel.unit) is not None


def _has_a_telling_name(shape: Shape) -> bool:
    return names.names_a_pressure(shape.name) or names.names_a_probe(shape.name)


def _spark(shapes: list[Shape]) -> Guess | None:
    could_be = [shape for shape in shapes if not _has_a_telling_name(shape) and not bar_per(shape.channel.unit)]
    if named := next((shape for shape in could_be if names.names_a_spark(shape.name)), None):
        return Guess(
            named.name, named.channel.unit, "spark", "of its name", None, named.edge.time_s if named.edge else 0
        )
    if edges := [(shape.edge, shape) for shape in could_be if shape.edge]:
        edge, first = min(edges, key=lambda pair: pair[0].time_s)
        # A flame switch steps too, but later, and it stays.
        if edge.falls_back or abs(edge.time_s) < _AT_THE_TRIGGER_S:
            return Guess(first.name, first.channel.unit, "spark", "it is the first to switch", None, edge.time_s)
    return None


def _transducers(shot: Shot, shapes: list[Shape]) -> list[Guess]:
    raw = [shape for shape in shapes if _is_raw(shape) and not names.names_a_probe(shape.name)]
    gauges = [
        shape
        for shape in shapes
        if bar_per(shape.channel.unit) or (shape in raw and names.names_a_pressure(shape.name))
    ]
    if not gauges:
        could_be = [shape for shape in raw if not shape.edge and (shape.probe_kind != "ion" or len(shapes) == 1)]
        reason = "no channel states a pressure unit, and this is the first that could be a pressure"
        return [Guess(shape.name, shape.channel.unit, "inside", reason) for shape in could_be[:1]]

    def height(shape: Shape) -> float:
        unit = shape.channel.unit or shot.pressure_unit or ""
        return shape.height * (bar_per(unit) or volts_per(unit) or 1.0)

    within = [shape for shape in gauges if names.named_place(shape.name) not in ("outside", "dump")]
    highest = max(within, key=height, default=None)

    def guess(shape: Shape) -> tuple[Role, str]:
        place = names.named_place(shape.name)
        if highest is None or place in ("inside", "outside", "dump"):
            return place or "outside", "of its name"
        if shape is highest:
            return "inside", "it shows the highest pressure" if len(
                within
            ) > 1 else "it is the only pressure that could be"
        share = height(shape) / height(highest)
        role = "inside" if share > _SHARE_IF_INSIDE_TOO else "outside"
        return role, f"it reaches {share * 100:.0f} % of the highest pressure"

    return [Guess(shape.name, shape.channel.unit, *guess(shape)) for shape in gauges]


def _probe(shape: Shape) -> Guess | None:
    unit = shape.channel.unit
    place = names.named_place(shape.name)
    role = place if place in ("wall", "vent") else "axis"
    if unit.casefold() in _TEMPERATURE_UNITS:
        kind, reason = "thermocouple", "it is a temperature"
    elif not (_is_raw(shape) or unit.casefold() in _CURRENT_UNITS) or names.names_a_spark(shape.name):
        return None
    elif kind := names.named_probe_kind(shape.name):
        reason = "of its name"
    elif kind := shape.probe_kind:
        reason = "of its shape"
    elif names.names_a_probe(shape.name):
        reason = "of its name, though it shows no flame"
    else:
        return None
    return Guess(shape.name, unit, role, reason, kind, shape.half_height_s)
