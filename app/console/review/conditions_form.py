"""The form for what a file does not say: its unit, rate and columns, its rig and its conditions."""

from typing import get_args

from nicegui import ui

from ....rigs import VentlabError
from ....rigs.conditions import Ignition
from ..frame import Frame
from ..state.review.folder_listing import CONSOLE_LOG, Listed, key_of
from ..state.review.typed_conditions import columns_of, may_state, rig_choices, state, stated_for
from ..widgets import sentence
from .archive import Archive
from .parts import WATCHING, button, in_turn, problem, text

# Each with the flag that an error may name, and an example.
_GROUPS = {
    "Reading the file": {
        "unit": ("Pressure unit (--unit)", "kPa"),
        "rate": ("Sample rate (--rate)", "50 kHz"),
        "time_unit": ("Time unit (--time-unit)", "ms"),
        "map": ("Columns (--map)", "inside=CH1; vent=CH2"),
        "sheet": ("Sheet or group (--sheet)", "Sheet1"),
        "decimal": ("Decimal mark (--decimal)", "comma"),
        "offset": ("A logger's clock (--offset)", "probes.csv=-0.04"),
        "prefiltered": ("Already filtered at (--prefiltered)", "200 Hz"),
    },
    "Vessel": {
        "rig": ("Rig (--rig)", ""),
        "volume": ("Volume, m³, if no rig", "0.2"),
        "box": ("Box in m, if no rig", "4.6x4.6x3"),
        "obstacles": ("Number of obstacles", "2"),
        "obstacle_blockage": ("Obstacles' blockage", "0.3"),
    },
    "Mixture and spark": {
        "fuel": ("Fuel or blend", "H2:0.7,CH4:0.3"),
        "percent": ("Fuel in air, %", "10"),
        "phi": ("Or equivalence ratio", "1.05"),
        "ignition": ("Ignition", ""),
        "spark_x": ("Spark from closed end, m", "0.2"),
    },
    "Vent: give its size one way": {
        "kv": ('Kv, or "closed"', "5.4"),
        "vent_area": ("Area, m²", "0.008"),
        "vent_diameter": ("Diameter, m", "0.1"),
        "blockage": ("Blockage ratio", "0.6"),
        "pstat": ("Cover's Pstat, bar", "0.035"),
        "duct_length": ("Duct's length, m", "1.5"),
        "duct_diameter": ("Duct's bore, m", "0.1"),
    },
}


async def conditions_form(page: Frame, archive: Archive, listed: Listed) -> None:
    """Saving reloads the page."""
    folder = archive.folder
    if listed.log and not may_state(folder, listed):
        text("p", f"{key_of(folder, listed.log)} gives this shot's conditions. Change them there, then reload.")
        return
    try:
        stated = await in_turn(stated_for, folder, listed)
    except VentlabError as error:
        problem(error)
        return
    options = {"rig": await in_turn(rig_choices, folder), "ignition": get_args(Ignition)}
    columns = await in_turn(columns_of, listed)

    async def save() -> None:
        try:
            if not page.may_edit():
                raise VentlabError(WATCHING)
            await in_turn(state, folder, listed, {name: field.value or "" for name, field in fields.items()})
        except VentlabError as error:
            fault.text = sentence(str(error))
        else:
            ui.navigate.reload()

    fields: dict[str, ui.input | ui.select] = {}
    with ui.element().classes("rv-form"):
        text("p", "Fill in only what the file does not say. What you give here overrides its own conditions.")
        if listed.job.part:
            text("p", "This file holds several shots. What you give here holds for all of them.")
        if columns:
            text("p", f"Its columns: {', '.join(columns[:40])}", "rv-muted")
        for title, group in _GROUPS.items():
            text("h2", title)
            with ui.element().classes("rv-fields"):
                for name, (label, example) in group.items():
                    if name in options:
                        offered = {"": "as the file says"} | {
                            each: each for each in (*options[name], stated[name]) if each
                        }
                        fields[name] = ui.select(offered, label=label, value=stated[name])
                    else:
                        fields[name] = ui.input(label, placeholder=f"such as {example}", value=stated[name])
                    fields[name].props("dense outlined")
        fault = text("div", "", "rv-problem").props("role=alert")
        with ui.element().classes("rv-row"):
            button("Save and analyse", save, "rv-primary")
            text("span", f"Kept in {CONSOLE_LOG}. The trace's own file is never changed.", "rv-muted")
