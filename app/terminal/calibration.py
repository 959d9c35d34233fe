"""A dead-weight calibration as a conversation in the terminal."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

import typer

from ...acquisition.capture.rig_lock import hold_rig
from ...instruments.calibration import Fit, Point, PointRefused, fit_line
from ...instruments.calibration_plan import CalibrationPlan
from ...rigs import VentlabError
from .output import print_json, print_table, tell


def calibrate_in_terminal(plan: CalibrationPlan, *, as_json: bool) -> None:
    with nullcontext() if plan.simulate else hold_rig(plan.rig):
        read = plan.reader()
        fit = fit_line([read(load) if plan.simulate else _ask_for(plan, read, load) for load in plan.loads_bar])
    if not as_json:
        _show(plan, fit)
    for warning in plan.warnings(fit):
        tell(f"Warning: {warning}.")
    saved = None
    try:
        saved = _save(plan, fit)
    finally:  # the points are worth having even if they could not be saved
        if as_json:
            about = {"sensor": plan.sensor.name, "serial": plan.serial, "simulated": plan.simulate}
            print_json(about | fit.as_json() | {"warnings": plan.warnings(fit), "file": saved and str(saved)})


def _ask_for(plan: CalibrationPlan, read: Callable[[float], Point], load_bar: float) -> Point:
    while True:
        _answer(f"Load {plan.sensor.name} with {load_bar:g} bar, let it settle, then press Enter.")
        try:
            point = read(load_bar)
        except PointRefused as error:
            tell(str(error))
        else:
            tell(f"  {point.bar:.5g} bar gave {point.volts:.5f} V")
            return point


def _answer(question: str) -> str:
    # typer.prompt writes part of its question to standard output, which --json must keep clean.
    tell(question)
    try:
        return input().strip().lower()
    except (EOFError, KeyboardInterrupt):
        raise VentlabError("the calibration was broken off. The rig file is as it was.") from None


def _show(plan: CalibrationPlan, fit: Fit) -> None:
    rows = [
        (f"{point.bar:9.5f}", f"{point.volts:9.5f}", f"{1e3 * residual:+7.2f}")
        for point, residual in zip(fit.points, fit.residuals_bar, strict=True)
    ]
    typer.echo(f"{plan.sensor.name}, serial {plan.serial}" + (" (simulated)" if plan.simulate else ""))
    print_table((f"Applied, bar{' abs' * plan.sensor.absolute}", "Read, V", "Residual, mbar"), rows)
    typer.echo(f"\nSlope {fit.bar_per_v:.6g} bar/V, offset {fit.offset_bar:+.5f} bar.")
    typer.echo(f"Largest residual {1e3 * fit.residual_bar:.2f} mbar, {fit.residual_percent:.2g} % of the span.")


def _save(plan: CalibrationPlan, fit: Fit) -> Path | None:
    certificate = plan.certify(fit)
    if plan.simulate and not plan.out:
        tell("Nothing was saved: a simulated line never replaces a real one. Add --out FILE for a copy that has it.")
        return None
    # An Enter too many at the last load must not throw the work away.
    answer = "y" if plan.simulate else ""
    while answer not in ("y", "yes", "n", "no"):
        answer = _answer(f"Save it in {plan.out or plan.file.path}? Type y or n.")
    if answer.startswith("n"):
        tell("Nothing was saved.")
        return None
    try:
        saved = plan.file.save(certificate, plan.out)
    except VentlabError as error:
        raise VentlabError(f"{error}\nTo keep the line, give {plan.sensor.name}:\n{certificate.as_toml()}") from error
    tell(f"Saved in {saved}.")
    return saved
