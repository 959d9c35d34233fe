"""Fuels and blends as people write them, and how much air each needs."""

import math
import re

from .errors import VentlabError

OXYGEN_IN_AIR = 0.21
FORMULAS = {"methane": "CH4", "propane": "C3H8", "ethylene": "C2H4", "hydrogen": "H2"}
OXYGEN_PER_MOLE = {"methane": 2.0, "propane": 5.0, "ethylene": 3.0, "hydrogen": 0.5}

_NAME_BY_FORMULA = {formula.lower(): name for name, formula in FORMULAS.items()} | {"ethene": "ethylene"}
_SUBSCRIPTS = str.maketrans("₂₃₄₈", "2348")
_GAS, _SHARE = r"(?P<gas>[a-z][a-z0-9]{0,30})", r"(?P<share>\d{1,3}(?:[.,]\d{1,17})?|\.\d{1,17})"
_PART_FORMS = (re.compile(rf"{_GAS}\s*[:=]\s*{_SHARE}\s*%?"), re.compile(rf"{_SHARE}\s*%?\s*{_GAS}"))
# A comma between two digits is a decimal mark.
_BETWEEN_PARTS = re.compile(r"\s*(?:[;+/]|,(?!\d)|(?<!\d),)\s*|(?<=[\d%])\s+(?=[a-z]\w*\s*[:=])")
# Three thirds are written as 0.33 each.
_SUM_TOLERANCE = 0.011
_EXAMPLE = "Write each gas with its share by volume, as in H2:0.7,CH4:0.3."


class UnknownFuelError(VentlabError):
    """A gas that ventlab has no properties for. Its traces can still be analysed."""


def common_name(text: str) -> str | None:
    """One spelling for each fuel and blend, so that repeats are grouped. Other text is only put in lower case.

    >>> common_name("CH4-air"), common_name("30 % methane + 70 % hydrogen")
    ('methane', 'H2:0.7,CH4:0.3')
    """
    name = _bare(text)
    try:
        shares = composition(name)
    except VentlabError:
        return name or None  # a trace can be analysed whatever its fuel is called
    if len(shares) == 1:
        return next(iter(shares))
    return ",".join(f"{FORMULAS[gas]}:{share:.6g}" for gas, share in shares.items())


def check_fuel(text: str | None, phi: float | None) -> None:
    """Refuse a blend whose shares are wrong, and an equivalence ratio that cannot be turned into a percent."""
    if text and (phi or _gives_shares(text)):
        try:
            composition(text)
        except UnknownFuelError as error:
            if phi:
                raise VentlabError(f"{error} For another fuel, give the percent instead of phi.") from None


def composition(text: str) -> dict[str, float]:
    """Each gas's share of the fuel by volume, the largest first. The shares add up to 1."""
    name = _bare(text)
    if (single := _NAME_BY_FORMULA.get(name, name)) in FORMULAS:
        return {single: 1.0}
    shares = _stated_shares(text, name)
    total = sum(shares.values())
    if not any(math.isclose(total, whole, rel_tol=_SUM_TOLERANCE) for whole in (1, 100)):
        raise VentlabError(f'the shares in "{text[:80]}" add up to {total:g}, not to 1 or 100 %. {_EXAMPLE}')
    ordered = sorted(shares.items(), key=lambda part: (-part[1], part[0]))
    # Shares that were rounded for storage must read back as they are.
    whole = 1.0 if math.isclose(total, 1, abs_tol=1e-5) else total
    return {gas: share / whole for gas, share in ordered if share}


def percent_at(fuel: str, phi: float) -> float:
    """The percent of fuel in air, by volume, at an equivalence ratio.

    >>> round(percent_at("methane", 1), 2)
    9.5
    """
    return 100 * phi / (phi + _air_per_mole(fuel))


def phi_at(fuel: str, percent: float) -> float:
    """The equivalence ratio at a percent of fuel in air, by volume."""
    return percent / (100 - percent) * _air_per_mole(fuel)


def _air_per_mole(fuel: str) -> float:
    return sum(share * OXYGEN_PER_MOLE[gas] for gas, share in composition(fuel).items()) / OXYGEN_IN_AIR


def _gives_shares(text: str) -> bool:
    return bool(re.search(r"[:=]\s*\.?\d", text))


def _bare(text: str) -> str:
    name = text.strip().lower().translate(_SUBSCRIPTS)
    for ending in ("-air", "/air", " air"):
        name = name.removesuffix(ending).strip()
    return name


def _stated_shares(text: str, name: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for part in _BETWEEN_PARTS.split(name[:400]):
        found = next(filter(None, (form.fullmatch(part) for form in _PART_FORMS)), None)
        if found is None and _gives_shares(name):
            raise VentlabError(f'the blend "{text[:80]}" cannot be read. {_EXAMPLE}')
        gas = _NAME_BY_FORMULA.get(found["gas"], found["gas"]) if found else text[:80]
        if found is None or gas not in FORMULAS:
            raise UnknownFuelError(
                f'ventlab has no properties for the fuel "{gas}". Use one of: {", ".join(FORMULAS)}, '
                "or a blend of them such as H2:0.7,CH4:0.3."
            )
        if gas in shares:
            raise VentlabError(f'the blend "{text[:80]}" names {gas} twice. {_EXAMPLE}')
        shares[gas] = float(found["share"].replace(",", "."))
    return shares
