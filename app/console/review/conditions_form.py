"""The form for what a file does not say: its unit, rate and columns, its rig and its conditions."""

from nicegui import ui

from ....rigs import VentlabError
from ..frame import Frame
from ..state.review.archive_table import Shelf
from ..state.review.folder_listing import CONSOLE_LOG, Listed, key_of
from ..state.review.typed_conditions import columns_of, may_state, rig_choices, state, stated_for
from ..widgets import sentence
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
    },
    "Vessel and mixture": {
        "rig": ("Rig (--rig)", ""),
        "volume": ("Volume, m³, if no rig", "0.2"),
        "ignition": ("Ignition", ""),
        "fuel": ("Fuel", "methane"),
        "percent": ("Fuel in air, %", "10"),
    },
    "Vent: give its size one way": {
        "kv": ('Kv, or "closed"', "5.4"),
        "vent_area": ("Area, m²", "0.008"),
        "vent_diameter": ("Diameter, m", "0.1"),
        "blockage": ("Blockage ratio", "0.6"),
        "pstat": ("Cover's Pstat, bar", "0.035"),
    },
}


async def conditions_form(page: Frame, shelf: Shelf, listed: Listed) -> None:
    """Saving reloads the page."""
    folder = shelf.folder
    if listed.log and not may_state(folder, listed):
        text("p", f"{key_of(folder, listed.log)} gives this shot's conditions. Change them there, then reload.")
        return
    try:
        stated = await in_turn(stated_for, folder, listed)
    except VentlabError as error:
        problem(error)
        return
    options = {"rig": await in_turn(rig_choices, folder), "ignition": ["end", "centre", "side"]}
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
