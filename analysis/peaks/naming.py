"""The three steps in order: candidates, evidence and weighing, and from them the named peaks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...traces.channel import Floats
from ..result.peaks import Alternative, Peak, is_sure
from ..result.settings import PEAK_NAMES, PeakName
from .balance import Balance, infer_burning
from .candidates import Candidate, find_candidates
from .evidence.context import Context
from .evidence.gather import gather_evidence
from .landmarks import Landmarks, find_landmarks
from .maxima import Maximum, find_maxima
from .observations import Observations
from .reasons import reasons, settled_by
from .weighing import (
    LABEL_FROM_NAMES,
    NAMES,
    Weights,
    best_story,
    clue_strengths,
    label_odds,
    label_probabilities,
    possible_labels,
)

# A less likely name is not worth a reader's time.
_LEAST_ALTERNATIVE = 0.01
# Where no oscillation is in the record, Pac rests on a hump's shape, which few published curves bear out. So it is
# always put as a question.
_MOST_FOR_UNSEEN_PAC = 0.75
# A maximum is clear from this prominence up, as a share of the record's height or else of its own.
_CLEAR_OF_HEIGHT, _CLEAR_OF_OWN = 0.075, 0.25
# 1 where a label (row) holds a name (column); the first of each is "no name".
_NAMES_IN_LABEL = np.maximum(LABEL_FROM_NAMES.T, 0)
_NAMES_IN_LABEL[0, 0] = 1


@dataclass(frozen=True, eq=False)
class Examined:
    """A record's candidates and the evidence about each, ready to be weighed."""

    seen: Observations
    maxima: list[Maximum]
    marks: Landmarks
    balance: Balance | None
    candidates: list[Candidate]
    evidence: list[dict[str, float]]

    @cached_property
    def highest(self) -> int:
        return max(range(len(self.candidates)), key=lambda index: self.candidates[index].pressure_bar)

    def answer_kind(self, index: int, name: PeakName) -> str:
        """The confidence is calibrated for each kind of answer, since the sources agree more on some than on others."""
        if index == self.highest:
            return "highest" if self.marks.flame_exit else "highest_by_inside_alone"
        if self.evidence[index].keys() & {"suction", "later_swing"} and name in ("Pmfa", "Prev"):
            return "after_suction"
        return f"{name}_shoulder" if self.candidates[index].form == "shoulder" else name

    def confidence(self, index: int, name: PeakName, probability: float, weights: Weights) -> float:
        confidence = weights.confidence(probability, self.answer_kind(index, name))
        is_unseen_pac = name == "Pac" and self.candidates[index].burst is None
        return min(confidence, _MOST_FOR_UNSEEN_PAC) if is_unseen_pac else confidence


def examine(seen: Observations) -> Examined:
    maxima = find_maxima(seen)
    marks = find_landmarks(seen, maxima)
    candidates = find_candidates(seen, maxima, marks)
    balance = infer_burning(seen, maxima, marks)
    context = Context(seen, maxima, marks, balance)
    return Examined(seen, maxima, marks, balance, candidates, [gather_evidence(context, each) for each in candidates])


def name_peaks(record: Examined, weights: Weights) -> dict[PeakName, Peak | None]:
    peaks: dict[PeakName, Peak | None] = dict.fromkeys(PEAK_NAMES)
    candidates = record.candidates
    if not candidates:
        return peaks
    strengths = clue_strengths(record.evidence)
    odds = label_odds(strengths, possible_labels([each.names for each in candidates]), weights.by_clue)
    by_label = label_probabilities(odds[np.newaxis])[0][0]
    by_name = by_label @ _NAMES_IN_LABEL
    # Something caused the highest pressure, so it takes its likeliest name however unsure that is.
    if candidates[record.highest].maximum:
        by_label[record.highest, 0] = -1
    for index, label in enumerate(best_story(by_label)):
        for name in label:
            column = NAMES.index(name)
            probability = by_name[_same_hump(candidates, index), column].sum()
            confidence = record.confidence(index, name, float(probability), weights)
            others = {NAMES[other]: by_name[index, other] for other in range(len(NAMES)) if NAMES[other] not in label}
            pulls = strengths[index] * (weights.by_clue[:, column] - weights.by_clue[:, 0])
            peaks[name] = _peak(record, index, name, confidence, _alternatives(others, confidence), pulls)
    return peaks


def _same_hump(candidates: list[Candidate], index: int) -> list[int]:
    """Which top of a double-topped peak carries the name is no doubt about the name."""
    if (own := candidates[index].maximum) is None:
        return [index]
    return [other for other, each in enumerate(candidates) if each.maximum and each.maximum.dip_s == own.dip_s]


def _alternatives(probabilities: dict[str, float], confidence: float) -> list[Alternative]:
    """The other names share what the confidence leaves."""
    scale = (1 - confidence) / (sum(probabilities.values()) or 1.0)
    ranked = sorted(probabilities.items(), key=lambda each: -each[1])
    shares = [(name, round(float(scale * probability), 3)) for name, probability in ranked]
    return [Alternative(name=name, confidence=share) for name, share in shares if share >= _LEAST_ALTERNATIVE]


def _peak(
    record: Examined, index: int, name: PeakName, confidence: float, alternatives: list[Alternative], pulls: Floats
) -> Peak:
    seen, candidate, evidence = record.seen, record.candidates[index], record.evidence[index]
    basis, evidence_for, evidence_against = reasons(name, seen, record.marks, candidate, evidence, pulls)
    rivals = [each.name for each in alternatives[:1]]
    return Peak(
        pressure_bar=candidate.pressure_bar,
        time_s=candidate.time_s,
        form="peak" if has_own_maximum(candidate, seen.height_bar) else "shoulder",
        basis=basis,
        evidence=evidence_for[0],
        frequency_hz=candidate.burst.frequency_hz if candidate.burst else None,
        confidence=confidence,
        alternatives=alternatives,
        settled_by=None if is_sure(confidence) else settled_by([name, *rivals], seen, record.marks),
        evidence_for=evidence_for,
        evidence_against=evidence_against,
    )


def has_own_maximum(candidate: Candidate, height_bar: float) -> bool:
    """Smoothing a sharp peak leaves a slight dip before it, so a maximum that hardly stands out is a shoulder."""
    if maximum := candidate.maximum:
        return maximum.prominence_bar >= min(_CLEAR_OF_HEIGHT * height_bar, _CLEAR_OF_OWN * maximum.pressure_bar)
    return candidate.form == "burst"
