"""What a column heading means: a quantity and its unit, an amount of something, or nothing to us."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from hydratelib.core.species import SOLUTES, unmodelled

from .moisture import water_unit
from .names import plain, solutes_named, species_in, states_solution
from .units import UNITS, Share, share_of, share_unit, unit_key, words


@dataclass(frozen=True)
class Heading:
    """`role` is one of

    T, p, a, water_in_gas     a quantity, in `unit`
    gas, aqueous, promoter    compositions or names, as text; compounds is NIST's list of them
    component, solute, ratio  the amount of `species`, in `share`; likewise water and total
    amount, unit              these belong to a column beside them
    stranger                  it could change the answer, and is not understood
    T?, p?, gas?, aqueous?    a stranger only in a file that does not state that otherwise
    """

    role: str = ""  # empty for a column that is passed over
    unit: str = ""  # of T, p or a: a key of UNITS if it is valid
    share: Share = field(default_factory=Share)
    species: tuple[str, ...] = ()
    loose: bool = False  # "Line pressure" gives way to a plain "p", and "Additive" must show solutes in its cells

    @property
    def valid(self) -> bool:
        return self.unit in UNITS.get(self.role, ())


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_QUANTITIES = {
    "T": _set("t temp temperature temperatures teq texp tmeas temperatur temperatura температура т 温度 wht bht"),
    "p": _set(
        "p pres press pressure pressures peq pexp pmeas pabs druck pression presion pressao pressione trykk "
        "давление р 压力 whp thp fthp bhp"
    ),
}
_PLAIN = _set("in exp expt experimental meas measured eq equilibrium dissociation abs absolute")
_GAUGE = _set("g gauge gage rel relative избыточное")
_MULTIPLE = re.compile(r"10+\d?|x10*\d?|e\d|273|[kmh]|(?:kilo|mega|milli|hecto|deci|centi|thousand|hundred|million)s?")
_RESULTS = _set(  # computed, compared or uncertain: never the state itself
    "calc calculated cal computed model pred predicted sim simulated fit fitted u unc uncertainty err error sd std "
    "stdev sigma dev deviation aad aard ard residual delta diff difference tolerance accuracy precision rsd ln log "
    "log10 lg ratio rate"
)
_OTHER_STATES = _set(
    "low high min max d drop loss rise change differential gradient critical crit reduced pc tc partial dew dewpoint "
    "vapour vapor boiling freezing subcooling depression suppression margin offset ambient air room atmospheric "
    "barometric design ref reference standard base confining overburden value test potential range limit"
)
_OTHER_THINGS = _set(  # given in per cent or the like, yet no part of the gas or the solution
    "density rho porosity saturation conversion yield recovery efficiency uptake storage capacity occupancy theta "
    "consumed consumption solubility humidity rh cut opening valve hydrate purity selectivity holdup loss losses"
)
_OTHER_UNITS = _set("s sec secs seconds ms min mins minutes h hr hrs hours d day days w kw mw")
_WHERE = _set("feed dry normalised normalized norm initial composition phase the equivalent equiv eq as total i")
_GAS_SIDE, _WATER_SIDE = _set("gas vapour vapor"), _set("aq aqueous liquid salinity inhibitor salt brine c")
_TEXTS = {
    "gas": r"(?:(?:feed|guest) )?(?:gas|gases|guest)(?: (?:composition|mixture|type|name))?|composition|"
    r"(?:hydrate )?former",
    "aqueous": r"(?:aqueous|(?:hydrate |thermodynamic )?inhibitors?|brine)(?: (?:composition|phase|solution))?(?: \d)?",
    "promoter": r"promoter",
    "compounds": r"compounds",
    "unit": r"(?:\w+ )*(?:units?|uom|basis)",
}
_NAMES = (
    r"(?:(?:type|name) of )?(?:solutes?|salts?|additives?|thi|solution|electrolyte|inhibitors?|brine|chemical|dose|"
    r"dosage)(?: (?:type|name|used))?(?: \d)?"
)
_FORMULA = re.compile(r"(?:[inc]-?)?C\d*H\d+(?:[ONS]\d*|OH)?|NH3|SF6|CF4|R-?\d\d+a?|CP|(?i:others?|unknowns?|inerts?)")
_SYMBOL = re.compile(r"^([xyzw])(?=[A-Z][A-Za-z]*\d|THF|[MTD]EG|NaCl|KCl|MeOH|EtOH|He$|Ar$|Xe$|CO$)")
_OWN_OUTPUT = re.compile(r"dose_(?:high_)?(?:mass_fraction|status)|.*_input")


@lru_cache(maxsize=4096)
def classify(heading: str) -> Heading:
    text = plain(heading.replace("º", "°")).strip()
    if len(text) > 120 or not words(text) or _OWN_OUTPUT.fullmatch(text):
        return Heading()
    text = (
        re.sub(r"\(?(?:±|\+/-) ?(?:[\d.,]+|\w+\b)\)?", " ", text)
        if re.match(r"[^±]*\w.*(?:±|\+/-) ?\w", text)
        else text
    )
    if re.search(r"[δΔ∆±σθ]", text):
        return Heading()
    if ratio := re.fullmatch(r"n\(?([^/()]+)\)?\s*/\s*n\(?([^/()]+)\)?", text, re.I):
        return Heading("ratio", species=ratio.groups())
    return _condition(text) or _cell_size(text) or _moisture(text) or _text(text) or _amount(text)


def _name_and_unit(text: str, role: str) -> tuple[list[str], str]:
    """The words of the name, and the unit: all that follows a bracket, slash or comma, or else the last words."""
    cuts = [match.start() for match in re.finditer(r"[(\[{/,]", text) if words(text[: match.start()])]
    splits = [(words(text[:cut]), text[cut:]) for cut in cuts if cut == cuts[0] or text[:cut].strip()[-1] in ")]"]
    if not splits:
        parts = re.findall(r"[^\W_]+|%", text)
        splits = [(words(" ".join(parts[:cut])), " ".join(parts[cut:])) for cut in range(1, len(parts))]
    keyed = [(name, unit_key(re.sub(rf"(?i)\b(?:{_AFTER})\b", "", unit))) for name, unit in splits]
    known = [(name, key) for name, key in keyed if key in UNITS[role] or key in ("psi", "mPa", "Mbar")]
    return known[0] if known else keyed[0] if cuts else (words(text), "")


_AFTER = "|".join(_PLAIN - {"abs", "absolute"})


def _condition(text: str) -> Heading | None:
    """A temperature or a pressure."""
    text = re.sub(r"(?<=[a-z])(?=Press|Temp)|(?<=[Tt]emp|ture|sure)(?=[A-Z])|(?<=^[pP])(?=[kM]Pa|bar|psi)", " ", text)
    text = re.sub(r"^([PT])I?T[-_ ]?\d+[A-Z]?\b", r"\1 tag", text)  # an instrument, such as PT-101
    every = words(text)
    roles = [role for word in every for role, names in _QUANTITIES.items() if word in names]
    for role in roles[:1] or ("p", "T"):
        name, unit = _name_and_unit(text, role)
        known = unit in UNITS[role] or unit == "psi"
        if not roles and not known:
            continue
        if solutes_named(text) and states_solution(text):
            return Heading("stranger")
        extra = [word for word in name if word not in _QUANTITIES[role] | _PLAIN | _GAUGE]
        if (set(extra) if known else set(every)) & (_RESULTS | _OTHER_STATES) or (extra and unit in _OTHER_UNITS):
            return Heading()
        if unit in _OTHER_UNITS or (not unit and len(extra) == 1 and extra[0] in _OTHER_UNITS):
            return Heading()
        if not roles or len(set(roles)) > 1 or not set(name) & _QUANTITIES[role] or species_in(text)[0]:
            return Heading(role + "?") if known and (roles or len(name[0]) > 2) else None
        if re.search(r"[×*^]", " ".join(re.split(r"[(\[]", text)[:1]).rstrip("* ")) or any(
            map(_MULTIPLE.fullmatch, extra)
        ):
            return Heading(role, "scaled", loose=True)
        if role == "p" and unit and set(name) & (_GAUGE | {"abs", "absolute", "pabs"}):
            suffix = "g" if set(name) & _GAUGE else "a"
            unit += suffix * (unit + suffix in UNITS["p"] or not unit.endswith(suffix))
        if extra and not known and not any(len(word) > 1 for word in set(name) & _QUANTITIES[role]):
            return Heading(role + "?") if len(name) == 2 and name[0] in _QUANTITIES[role] else None
        return Heading(role, unit, loose=bool(extra))
    return None


def _cell_size(text: str) -> Heading | None:
    name = " ".join(word for word in words(text) if word not in _PLAIN)
    match = re.fullmatch(r"(?:lattice (?:parameter|constant)(?: a(?= ))?|a) (.+)", name)
    return Heading("a", unit_key(match[1])) if match and unit_key(match[1]) in UNITS["a"] else None


def _moisture(text: str) -> Heading | None:
    """The water in a dried gas. A plain H2O among the components of an analysis is not that."""
    named = r"(?:water|h2o|moisture)[ _](?:in[ _](?:the[ _])?gas|content(?:[ _](?:of|in)[ _](?:the[ _])?gas)?)"
    if match := re.fullmatch(rf"(?i)(?:{named}[ _,/]*|water_(?=ppm|mg|lb))(.*)", text):
        unit = match[1].strip("()[] ")
        if water_unit(unit) or re.search(r"(?i)gas|pp[mb]|scf|m3", text) or not unit:
            return Heading("water_in_gas", unit)
    return None


def _text(text: str) -> Heading | None:
    """A column of names or compositions, perhaps with the unit of their numbers before or behind."""
    every = words(text)
    for cut in range(len(every), 0, -1):
        for name, unit in ((every[:cut], every[cut:]), (every[-cut:], every[:-cut])):
            if (share := share_of(unit)) is None:
                continue
            for role, pattern in _TEXTS.items():
                if re.fullmatch(pattern, " ".join(name)) and (not unit or role in ("gas", "aqueous")):
                    return Heading(role, share=share)
            if re.fullmatch(_NAMES, " ".join(name)):
                return Heading("aqueous", share=share, loose=True)
    return None


def _share(text: str, idle: frozenset[str]) -> Share | None:
    """The unit in what is left of a heading, where (M) is mol/L and (m) is molal."""
    if lone := re.fullmatch(r"(.*?)(?:[(\[/]|\s)\s*(M|m|mM|[Mm]olar)[)\]\s]*", text, re.S):
        return share_unit(lone[2]) if share_of([w for w in words(lone[1]) if w not in idle]) == Share() else None
    return share_of([word for word in words(text) if word not in idle])


def _amount(text: str) -> Heading:
    text = _SYMBOL.sub(r"\1 ", text)
    names, rest = species_in(text)
    others = set(words(rest))
    if others & _RESULTS - {"rate", "ratio"} or (others & _OTHER_THINGS and not solutes_named(text)):
        return Heading()
    if len(names) == 1 and names[0] in SOLUTES:
        if others & (_GAS_SIDE | {"y"}):  # what has evaporated
            return Heading()
        share = _share(rest, _WHERE | _WATER_SIDE | ({"m", "b"} if "kg" in others else set()))
        return Heading("solute", share=share, species=names) if share else Heading("stranger")
    if len(names) == 1 and not solutes_named(rest):
        share = share_of([word for word in words(rest) if word not in _WHERE | _GAS_SIDE])
        if role := {"H2O": "water", "total": "total"}.get(names[0]):
            if share:
                return Heading(role, share=share, species=names)
        elif share and share.basis in ("", "mass", "mole", "volume", "mass/gas") and share.name != "‰":
            return Heading("component", share=share, species=names)
        elif others & (_WATER_SIDE - {"c"} | {"dissolved", "water"}):  # a solubility
            return Heading()
        elif names[0] != "MCH" and not _has_share(rest) and not re.fullmatch(r"\W*[(\[/].*", rest, re.S):
            return Heading("gas?")
        else:
            return Heading("stranger")
    return _unnamed(text, bool(set(names) - {"H2O", "total"}))


def _unnamed(text: str, gases: bool) -> Heading:
    """An amount of something that the heading does not name, or that we do not know."""
    every = words(text)
    if set(every) & {"salinity", "sal", "psal", "salin", "salinitat", "salinite", "salinidad"} or every[-1] == "psu":
        idle = _set("salinity sal psal salin salinitat salinite salinidad s sp sa practical absolute water sea of")
        if share := _share(text, idle | _WHERE | _WATER_SIDE):
            if share.scale is None and set(every) & {"practical", "psal"}:
                share = Share("", 1e-3, "‰")
            return Heading("solute", share=share, species=("seawater",))
    if set(every) & {"conductivity", "activity", "aw", "ionic", "chlorinity"} or (
        solutes_named(text) and set(every) & (_OTHER_THINGS | {"sg", "gravity"})
    ):
        return Heading("aqueous?")
    if solutes_named(text) or _FORMULA.fullmatch(re.split(r"[\s(\[_/]", text)[0]) or unmodelled(text):
        return Heading("stranger")
    bare = [word for word in every if not word.isdigit() or word == "100"]
    if (
        (share := _share(" ".join(bare) if len(bare) < len(every) else text, _WATER_SIDE - {"c"}))
        and (share.scale or set(every) & {"conc", "concentration"})
        and every not in (["m"], ["mm"], ["pc"], ["fr"])
    ):
        return Heading("amount", share=share)
    if re.fullmatch(r"(?:100 ?)?[wxy]_?\d", text):
        return Heading("amount", share=share_of(words(text.rstrip("0123456789"))) or Share())
    if _has_share(text) or (gases and "%" in text) or set(every) & {"conc", "concentration", "molality", "molarity"}:
        return Heading("stranger")
    return Heading("gas?" * gases)


def _has_share(text: str) -> bool:
    """Whether some run of words is a unit of concentration. A bare per cent could be of anything."""
    every = words(text)
    runs = [every[start:end] for start in range(len(every)) for end in range(start + 1, min(start + 4, len(every)) + 1)]
    shares = [
        share_of(run) for run in runs if (len(run) > 1 and "%" in run) or len("".join(run)) > 2 or run == ["g", "l"]
    ]
    return any(share and share.scale and (share.basis or share.scale < 1e-2) for share in shares)
