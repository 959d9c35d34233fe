"""Where a shot came from and what was stored with it, as labels and plain text. What is unknown is left out."""

from collections.abc import Mapping
from typing import Any

from ....traces.shot import LOGGERS, PREFILTERED_HZ
from ...result.result import Result
from ..wording import hertz, milliseconds
from .record_view import record_span, recorded_times

Facts = dict[str, str]
MOST_ROWS = 200  # of what a file stores, so that an odd one cannot swell the page


def provenance(result: Result) -> Facts:
    shot, span_s = result.curves.shot, record_span(result)
    samples = f"{len(recorded_times(result, (-float('inf'), float('inf')))):,} samples"
    rate = f", analysed at {hertz(result.rate_hz)}" if result.rate_hz else ""
    sources = [
        f"{source.name} ({source.format})" + ("" if source.sha256 == shot.sha256 else f", SHA-256 {source.sha256}")
        for source in shot.sources
    ]
    return known(
        {
            "File": result.file,
            "SHA-256": shot.sha256,
            "First read from": "\n".join(sources),
            "Record": f"{samples} from {milliseconds(span_s[0])} to {milliseconds(span_s[1])} ms{rate}",
            "Recorded at": shot.recorded_at,
            "Stored by": shot.software,
            "Devices": flat(shot.devices),
            "Analysis version": str(result.analysis_version),
        }
    )


def details(result: Result) -> Facts:
    """Whatever else was stored with the shot, such as the pressures at which its mixture was made."""
    stored = {
        str(key).replace("_", " ").capitalize(): flat(item)
        for key, item in result.curves.shot.details.items()
        if key not in (LOGGERS, PREFILTERED_HZ)
    }
    return known(dict(list(stored.items())[:MOST_ROWS]))


def tick_sheet(result: Result) -> list[list[str]]:
    """A row a step: what was done, by whom, when, and any note."""
    steps = result.curves.shot.tick_sheet[:MOST_ROWS]
    return [[flat(step.get(key)) for key in ("step", "operator", "time", "note")] for step in steps]


def flat(value: Any, longest: int = 700) -> str:
    """Whatever JSON can hold, on one line of bounded length."""
    if isinstance(value, Mapping):
        parts = [(str(key).replace("_", " "), item) for key, item in value.items() if item not in (None, "", [], {})]
        text = "; ".join(f"{key}: ({flat(v)})" if isinstance(v, Mapping) else f"{key}: {flat(v)}" for key, v in parts)
    elif isinstance(value, list | tuple):
        text = ", ".join(flat(item) for item in value[:longest])
    elif isinstance(value, bool):
        text = "yes" if value else "no"
    else:
        text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= longest else f"{text[:longest]}… (the file holds the rest)"


def known(facts: dict[str, Any]) -> Facts:
    return {label: text for label, text in facts.items() if text}
