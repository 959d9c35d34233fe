"""The shots drawn after the thesis's figures, whose names are known by construction."""

from dataclasses import replace

from ventlab.rigs import Conditions

from ..drawn_shots import VENTED, draw_shot, only, without
from .marks import ALL_SENSORS, INSIDE_ALONE, RINGING, TWO_PRESSURES, Labelled, Mark


def shaped_shots(seed):
    """One shot of a family that the seed picks, with each set of sensors, and once more with something left out."""
    family, turn = VENTED[seed % len(VENTED)], seed // len(VENTED) % 3
    shot, truth = draw_shot(family, seed)
    alone = only(shot, "SPARK", "PT1")
    lesser = [without(shot, "PT2"), without(shot, "T4"), replace(alone, rig=None, conditions=Conditions())][turn]
    if turn == 2:
        lesser = replace(lesser, channels=[replace(shot["PT1"], name="inside")])
    recorded = [(ALL_SENSORS, shot), (TWO_PRESSURES, only(shot, "SPARK", "PT1", "PT2")), (INSIDE_ALONE, alone)]
    return [
        Labelled(f"shaped {seed}", sensors, each, (truth["cause"],), _marks(truth, {one.name for one in each.channels}))
        for sensors, each in [*recorded, ("some", lesser)]
    ]


def _marks(truth, channels):
    """A peak that only its own sensor can show need not be found without that sensor."""
    peaks, unit_s = {name: peak for name, peak in truth["peaks"].items() if peak}, truth["unit_s"]
    has_no_maximum = {"fv_single": ("Pext", "Pmfa"), "fv_shoulder": ("Pfv",)}.get(truth["family"], ())
    marks = []
    for name, peak in peaks.items():
        unseen = name == "Pmfa" and "T3" not in channels and truth["cause"] != name
        names = (name, RINGING) if unseen else (name,)
        slack_s = unit_s * (8 if name == "Pac" else 2.5)
        from_s, to_s = peak["time_s"] - slack_s, peak["time_s"] + slack_s
        marks.append(Mark(names, from_s, to_s, name not in has_no_maximum, name in has_no_maximum))
    return marks
