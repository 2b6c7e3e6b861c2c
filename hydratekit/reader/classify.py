"""The stage classify: from a heading alone to what its column holds."""

import re
from collections.abc import Sequence

from hydratelib.composition.names import listed_names, recognise
from hydratelib.core.species import molar_mass

from .column import Column, Role
from .prose import figures_in, parted, plain, solutes_named, species_in
from .units import UNITS, Share, share_of, share_unit, unit_key, without_uncertainty
from .vocabulary import VOCABULARY, WORDS, Phrases, any_of, cached_for_model, section, synonyms, words

_MEASURES = {Role(key): names for key, names in section("measures").items()}
_TEXTS = {Role(key): names for key, names in section("texts").items()}
_ALIASES = {words(code): heading for code, heading in VOCABULARY["aliases"].items()}
_ALIASES |= {tuple(code.split()): heading for code, heading in synonyms("codes").items()}
_WITH_SYMBOLS = (Role.CELL_SIZE, Role.CONDUCTIVITY, Role.THERMAL_CONDUCTIVITY, Role.HEAT_FLOW)  # which need their unit
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(?<=[/(\[]) ?10\^?5 ?Pa\b", "bar"),
        (r"(?<=cm)\^(?=2)", ""),
        (r"(?i)\b(p)\.([sp])\.([umt])\b", r"\1\2\3"),  # p.s.u.
        (r"^10\^?2 ?[·×]? ?(?=[wxy])", "100 "),
        (r"(?i)(\[[^\]]+\]) ?\(([\w ]*(?:pressure|temperature))\)$", r"\2 \1"),  # PT [bara] (Pressure)
        (r"^([PT])I?T[-_ ]?\d+[A-Z]?\b|^([PTpt])\d\d?(?![^\W_])", r"\1\2 tag"),  # PT-101, T2
        (r"(?i)^(pres|press|pressure|temp|temperature)(\d\d?)\b", r"\1 tag"),  # Pressure1
        (r"^([xyzw])(?=[A-Z][A-Za-z]*\d|THF|[MTD]EG|NaCl|KCl|[ME][et]OH|He$|Ar$|Xe$|CO$)", r"\1 "),  # xCH4
        (r"^([Ccm])(?=NaCl|KCl|[CM][ag]Cl2|MEG|MeOH|THF)", r"\1 "),
    ]
]
_OWN_OUTPUT = re.compile(r"dose_\w+|T_(?:low|high|wet|free_water)_K|.*_input")
_RATIO = re.compile(r"([nm])\(?([^/()]+)\)?\s*/\s*\1\(?([^/()]+)\)?", re.I)
_PIECE = re.compile(r"[^\W_]+|[(\[{/,)\]]")
_SCALED = re.compile(r"^[^(\[]*(?:[×*^]\s*\w|(?<![^\W_])(?:x?10+\d?|e\d)(?![^\W_]))")
_LONE_UNIT = re.compile(r"(.*?)[(\[/\s]\s*(M|m|mM|[Mm]olar)[)\]\s]*", re.S)


@cached_for_model
def classify(heading: str) -> Column:
    """The role, unit and species that a heading states. Its name and place are left to the caller."""
    if len(heading) > 120 or is_own_output(heading):
        return Column()
    text = tidy(heading)
    if not (every := words(text)) or set(text) & set("δΔ∆±σ"):
        return Column()
    if WORDS["flag"].among(every):
        return Column(Role.FLAG, qualifiers=WORDS["flag"].removed(every))
    return _ratio(text) or _measure(text) or _water_content(text) or _text(every) or _amount(text)


def is_own_output(heading: str) -> bool:
    """Whether `hydratelib predict` wrote this column, beside those that say what it read."""
    return bool(_OWN_OUTPUT.fullmatch(heading))


def tidy(heading: str) -> str:
    """The heading with its words apart, and a few notations spelt out."""
    text = without_uncertainty(plain(_ALIASES.get(WORDS["plain"].removed(words(heading)), heading)).strip())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return parted(text)


def _ratio(text: str) -> Column | None:
    """Moles a mole, as in nC2H6/nCH4; or a solute by its moles or its mass beside those of water."""
    if not (match := _RATIO.fullmatch(text)):
        return None
    if recognise(match[3]) != "H2O":
        return Column(Role.RATIO, species=(match[2], match[3])) if match[1] in "nN" else None
    if (solute := recognise(match[2])) not in listed_names("aqueous"):
        return None
    by_mole = Share("mole/water", 1 / molar_mass("H2O"), "mol/mol of water")
    by_mass = Share("mass/water", 1.0, "kg/kg of water")
    return Column(Role.SOLUTE, share=by_mole if match[1] in "nN" else by_mass, species=(str(solute),))


# What is measured in a unit


def _measure(text: str) -> Column | None:
    """Of the quantities that a heading names, one whose unit it has goes first, and then the longest name."""
    every, found = words(text), []
    if solutes_named(text) and any(figure.share.scale for figure in figures_in(text)):
        return None  # "T at 20 % MEG" is one of several series, side by side
    for role, names in _MEASURES.items():
        name, unit = _name_and_unit(text, role)
        length, start = max(((names.length_at(name, at), -at) for at in range(len(name))), default=(0, 0))
        known = unit in UNITS[role] or (role is Role.P and unit == "psi")
        if length:
            found.append(((known, length, start), role, name, unit))
        elif known and role in (Role.T, Role.P):
            found.append(((False, 0, 0), role, name, unit))
    if not found:
        return None
    (known, length, _), role, name, unit = max(found)
    qualifiers = (_MEASURES[role] | WORDS["plain"]).removed(name)
    if role in (Role.T, Role.P):
        return _condition(text, role, name, unit) if length else _only_unit(role, name, unit)
    symbol = len(name[0]) == 1 or len(every) > len(name)
    if known or not (qualifiers or (symbol and role in _WITH_SYMBOLS)):
        return None if species_in(text)[0] not in ((), ("H2O",)) else Column(role, unit, qualifiers=qualifiers)
    return None


def _name_and_unit(text: str, role: Role) -> tuple[tuple[str, ...], str]:
    """The words of the name, and the unit. That may start at any word, but takes in the whole of a bracket."""
    pieces = list(_PIECE.finditer(text))
    opening = next((at.start() for at in pieces if at[0] in "([{/," and words(text[: at.start()])), len(text))
    starts = [at for at in pieces if at.start() < opening and at[0].isalnum()][1:]
    prefix = role is Role.P  # P_d (bar) is not in dbar
    cuts = [at.start() for at in starts if not (prefix and len(at[0]) == 1 and at[0].lower() in "dghkm")]
    cuts += [opening, *(at.end() for at in pieces if at.start() > opening and at[0] in ")]")]
    keys = {cut: _unit_key(text[cut:]) for cut in cuts}
    odd = ("psi", "mPa", "Mbar") if role is Role.P else ()
    cut = next((cut for cut, key in keys.items() if key in UNITS[role] or key in odd), opening)
    return words(text[:cut]), keys[cut]


def _unit_key(text: str) -> str:
    key = unit_key(text)
    return key if key in ("mPa", "Mbar") else unit_key(" ".join(WORDS["plain"].removed(words(text))))


def _is_something_else(every: Sequence[str]) -> bool:
    """Whether the words beside a temperature or a pressure make it other than that of the point."""
    return any_of("uncertainty", "computed", "difference", "elsewhere").among(every)


def _only_unit(role: Role, name: tuple[str, ...], unit: str) -> Column | None:
    """Such as "Separator (barg)"."""
    if not name or (len(name[0]) < 3 and name[0][0] != role.lower()):
        return None
    return Column() if _is_something_else(name) else Column(role, unit, qualifiers=name, vague=True)


def _condition(text: str, role: Role, name: tuple[str, ...], unit: str) -> Column | None:
    """A heading that names a temperature or a pressure."""
    known, lowered = unit in UNITS[role] or unit == "psi", text.lower()
    rest = (_MEASURES[role] | any_of("plain", "gauge", "absolute")).removed(name)
    if re.search(r"(?i)\bin\s*[(\[]", text):  # "P in (bar)" is that of the inlet
        rest += ("in",)
    if name[1:] in (("d",), ("h",)) and (lowered[1] == "_" or name[1] == "h"):  # dissociation, hydrate
        rest = ()
    others = rest if known else words(text)
    if _is_something_else(others) or (unit,) in WORDS["time_or_power"]:
        return Column()
    if not unit and WORDS["time_or_power"].among(rest):
        return Column()
    gases = set(species_in(text)[0]) - {"total", "H2O", *listed_names("aqueous")}
    both = _MEASURES[Role.T].among(name) and _MEASURES[Role.P].among(name)
    if gases or both or WORDS["part"].among(others):
        return Column(role, unit, qualifiers=rest, vague=True) if known else None
    if _SCALED.match(text) or WORDS["multiple"].among(rest):
        return Column(role, "scaled", qualifiers=rest or ("scaled",))
    if rest and not known and not _MEASURES[role].among([word for word in name if len(word) > 1]):
        is_symbol = len(name) == 2 and name[:1] in _MEASURES[role]  # a lone t or p is in many a name
        return Column(role, unit, qualifiers=rest, vague=True) if is_symbol else None
    return Column(role, _with_zero(unit, name) if role is Role.P else unit, qualifiers=rest)


def _with_zero(unit: str, name: Sequence[str]) -> str:
    """The unit of a pressure whose name may say that it is gauge or absolute."""
    for key, suffix in (("gauge", "g"), ("absolute", "a")):
        if unit and WORDS[key].among(name):
            return unit + suffix if unit + suffix in UNITS[Role.P] or not unit.endswith(suffix) else unit
    return unit


def _water_content(text: str) -> Column | None:
    """The water in a dried gas. A plain H2O among the components of an analysis is not that."""
    every = words(text)
    if text == "water_in_gas":  # the library's own column
        return Column(Role.WATER_IN_GAS, share=Share("mole", 1.0, "fraction"))
    length = WORDS["water_content"].length_at(every, 0)
    if not length and text.lower().startswith(("water_pp", "water_mg", "water_lb")):
        length = 1
    if not length:
        return None
    share = share_of(every[length:])
    if "gas" in every or share == Share() or (share and (share.trace or share.basis in ("mole", "volume"))):
        return Column(Role.WATER_IN_GAS, "" if share else "unknown", share or Share())
    return Column()  # that of a sediment or a glycol


# Text


def _text(every: tuple[str, ...]) -> Column | None:
    """A column of names or compositions, perhaps with the unit of their numbers before or behind."""
    for cut in range(min(len(every), 5), 0, -1):
        for name, unit in ((every[:cut], every[cut:]), (every[-cut:], every[:-cut])):
            bare = WORDS["numbering"].removed(name)
            role = next((role for role, names in _TEXTS.items() if name in names or bare in names), None)
            share = share_of(unit)
            if share is None or (unit and role not in (None, Role.GAS, Role.AQUEOUS)):
                continue
            if role and (name in _TEXTS[role] or role is not Role.GAS):
                return Column(role, share=share)
            if bare in WORDS["additive"]:
                return Column(Role.AQUEOUS, share=share, vague=True)
    return Column(Role.UNIT) if every[-1:] in WORDS["unit"] and not WORDS["salinity"].among(every) else None


# Amounts


def _amount(text: str) -> Column:
    names, rest = species_in(text)
    every = words(rest)
    if len(names) > 1 or any_of("uncertainty", "computed").among(every):
        return Column()
    if names and names[0] in listed_names("aqueous"):
        symbols = Phrases([("c",), ("m",), ("b",)] if "kg" in every else [("c",)])
        share = unit_in(rest, any_of("idle", "in_water", "which_water", "dose") | symbols)
        other = "y" in every or ("+" in rest and solutes_named(rest))  # in the gas, or a sum
        return Column(Role.SOLUTE, share=share, species=names) if share and not other else Column()
    share = share_of(any_of("idle", "in_gas").removed(every))
    if names and names[0] not in ("H2O", "total"):
        of_a_gas = share and share.basis in ("", "mass", "mole", "volume", "mass/gas") and share.scale != 1e-3
        of_a_gas = of_a_gas or (share and share.name in ("mmol/mol", "g/kg"))
        return Column(Role.COMPONENT, share=share, species=names) if share and of_a_gas else Column()
    if names and share and "in water" not in " ".join(words(text)):
        return Column(Role.WATER if names == ("H2O",) else Role.TOTAL, share=share, species=names)
    return _salinity(text) or _unnamed(text)


def unit_in(text: str, idle: Phrases) -> Share | None:
    """The unit of composition that a text spells with its idle words, where (M) is mol/L and (m) is molal."""
    lone = _LONE_UNIT.fullmatch(text)
    if lone and share_of(idle.removed(words(lone[1]))) == Share():
        return share_unit(lone[2])
    every = idle.removed(words(text))
    is_symbol = every[:1] == ("m",) and every[1:2] in (("mol",), ("g",)) and "m mol" not in text  # "m (mol/kg)"
    return share_of(every[1:] if is_symbol else every)


def _salinity(text: str) -> Column | None:
    """Salinity is that of sea salt. Practical salinity has no unit."""
    every = words(text)
    symbol = every[0] in ("s", "sa", "sp") and every[1:] in ((), ("‰",), ("ppt",), ("g", "kg"))
    share = unit_in(text, any_of("salinity", "of_salinity", "idle", "in_water", "which_water", "plain"))
    if not share or not (WORDS["salinity"].among(every) or share.name == "psu" or symbol):
        return None
    if share.scale is None and {"practical", "psal", "sp"} & set(every):
        share = Share("", 1e-3, "psu")
    return Column(Role.SALINITY, share=share, species=("seawater",), vague=len(every) == 1 and symbol)


def _unnamed(text: str) -> Column:
    """An amount of something that the heading does not name, as in "Concentration 2 (wt %)" and "w1"."""
    every = words(text)
    if solutes_named(text) or every in (("m",), ("mm",), ("pc",), ("fr",)):  # a length or a number, and not m/m
        return Column()
    text = text.rstrip("123456789") if len(text) < 4 else text
    share = unit_in(text, any_of("in_water", "numbering") | Phrases([("phase",), ("the",)]))
    if share and (share.scale or WORDS["concentration"].among(every) or "amount" in every):
        vague = (not share.basis and share.name == "fraction") or every in (("%",), ("percent",), ("amount", "mol"))
        return Column(Role.AMOUNT, share=share, vague=vague)
    share = unit_in(text, any_of("in_water", "dose", "nominal"))
    return Column(Role.AMOUNT, share=share) if share and share.scale and share.basis else Column()
