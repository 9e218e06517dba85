"""Expand the numbers and units of siunitx into plain TeX."""

import re
from collections.abc import Iterator

from cayley.formulas.errors import FormulaError
from cayley.formulas.vocabulary.commands import parse_pairs

_PREFIXES = r"""
    femto f pico p nano n micro \mu milli m centi c deci d deca da hecto h kilo k mega M giga G tera T peta P
"""
_UNITS = r"""
    meter m metre m second s gram g kilogram kg ampere A kelvin K mole mol candela cd hertz Hz newton N pascal Pa
    joule J watt W coulomb C volt V farad F ohm \Omega siemens S weber Wb tesla T henry H lumen lm lux lx becquerel Bq
    gray Gy sievert Sv radian rad steradian sr minute min hour h day d litre L liter L tonne t electronvolt eV bar bar
    bel B decibel dB neper Np percent \% degree {}^\circ celsius {}^\circ{C} degreeCelsius {}^\circ{C} arcminute {}'
    arcsecond {}'' bit bit byte B m m km km cm cm mm mm um \mu{m} nm nm s s ms ms us \mu{s} ns ns g g kg kg mg mg A A
    mA mA V V mV mV kV kV W W mW mW kW kW MW MW Hz Hz kHz kHz MHz MHz GHz GHz N N kN kN J J kJ kJ K K Pa Pa kPa kPa
    MPa MPa F F uF \mu{F} nF nF pF pF H H mH mH kohm k\Omega dB dB mol mol L L mL mL eV eV
"""
PREFIXES, UNITS = (
    {"\\" + name: sign for name, sign in parse_pairs(listing).items()} for listing in (_PREFIXES, _UNITS)
)
# Each argument of a command is a number (n), a unit (u) or an angle (a).
QUANTITIES = {r"\SI": "nu", r"\qty": "nu", r"\si": "u", r"\unit": "u", r"\num": "n", r"\ang": "a"}
QUANTITIES |= {r"\SIrange": "nnu", r"\qtyrange": "nnu", r"\numrange": "nn"}

_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)"
_NUMBER = re.compile(rf"([-+]|\\pm)?({_DECIMAL}(?:\([0-9]+\))?)?(?:(?:\+-|\\pm)({_DECIMAL}))?(?:[eEdD]([-+]?[0-9]+))?")
_POWERS_BEFORE, _POWERS_AFTER = {r"\square": "2", r"\cubic": "3"}, {r"\squared": "2", r"\cubed": "3"}


def quantity_to_tex(command: str, arguments: list[list[str]]) -> str:
    kinds = QUANTITIES[command]
    if kinds == "a":
        return _angle(command, "".join(arguments[0]))
    unit = _unit(arguments[-1]) if "u" in kinds else ""
    is_unspaced = unit in ("", r"\mathrm{{}^\circ }")
    numbers = [_number(command, "".join(tokens), has_unit=bool(unit)) for tokens in arguments[: kinds.count("n")]]
    return "{" + (r"\text{ to }".join(number + r"\," * (not is_unspaced) + unit for number in numbers) or unit) + "}"


def _number(command: str, typed: str, *, has_unit: bool = False) -> str:
    match = _NUMBER.fullmatch("".join(typed.replace("−", "-").split()))
    if not match or not (match[2] or match[4]):
        raise FormulaError(command, f"{command} takes a number such as 1.5e-3, but found {typed[:30] or 'none'}")
    sign, digits, error, power = (part.replace(",", ".") for part in match.groups(""))
    value = f"{sign} {digits}" + rf"\pm {error}" * bool(error)
    value = f"({value})" if error and (power or has_unit) else value
    return value + (r"\times " * bool(digits) + f"10^{{{power.lstrip('+')}}}" if power else "")


def _angle(command: str, typed: str) -> str:
    parts = zip(typed.split(";", 2), (r"^\circ ", "'", "''"), strict=False)
    return "{" + "".join(f"{{{_number(command, part)}}}{sign}" for part, sign in parts if part.strip()) + "}"


def _unit(tokens: list[str]) -> str:
    """Return the TeX of a unit. One that is spelt out, such as kg.m/s^2, is set as it stands."""
    signs = PREFIXES | UNITS
    if any(token[0] != "\\" and not token.isspace() for token in _without_powers(tokens)):
        spelt = (signs | {".": r"\,", "~": r"\,", r"\per": "/", r"\squared": "^2", r"\cubed": "^3"}).get
        return r"\mathrm{" + " ".join(spelt(token, token) for token in tokens) + "}"
    factors = (f"{name} " + f"^{{{power}}}" * (power != "1") for name, power in _factors(tokens))
    return r"\mathrm{" + r"\,".join(factors) + "}"


def _without_powers(tokens: list[str]) -> list[str]:
    return [token for token in _with_powers_joined(tokens) if not token.startswith(r"\tothe")]


def _with_powers_joined(tokens: list[str]) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"\\tothe\s*\{-?[0-9.]+\}|\\[A-Za-z]+|\\?\S", "".join(tokens)))


def _factors(tokens: list[str]) -> list[tuple[str, str]]:
    factors: list[tuple[str, str]] = []
    prefix, sign, power, waiting = "", "", "1", ""
    for token in _with_powers_joined(tokens):
        waiting = "" if token in UNITS else token
        if token in UNITS or token in (r"\%", r"\Omega"):
            factors.append((f"{prefix} {UNITS.get(token, token)}".strip(), sign + power))
            prefix, sign, power, waiting = "", "", "1", ""
        elif token in PREFIXES:
            prefix += " " + PREFIXES[token]
        elif token == r"\per":
            sign = "-"
        elif token in _POWERS_BEFORE:
            power = _POWERS_BEFORE[token]
        elif factors and (token in _POWERS_AFTER or token.endswith("}")):
            raised = "-" * factors[-1][1].startswith("-") + _POWERS_AFTER.get(token, token.partition("{")[2][:-1])
            factors[-1], waiting = (factors[-1][0], raised.removeprefix("--")), ""
        else:
            raise FormulaError(token, f"found {token}, which is not among the units; spell the unit out")
    if waiting:
        raise FormulaError(waiting, f"found {waiting}, but no unit after it")
    return factors
