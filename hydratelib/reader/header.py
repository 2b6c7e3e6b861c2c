"""What a column heading means: a quantity and its unit, an amount of something, or nothing to us."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from hydratelib.core.species import SOLUTES, unmodelled

from .moisture import water_unit
from .names import parted, plain, solutes_named, species_in, states_solution
from .units import UNITS, Share, share_of, share_unit, unit_key, without_uncertainty, words

STATE = ("T", "p", "T?", "p?")  # the roles that make a row a header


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
    loose: bool = False  # it gives way: "Line pressure" to a plain "p", and a bare "Fraction" unless a solute is named

    @property
    def valid(self) -> bool:
        return self.unit in UNITS.get(self.role, ())


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_COMPUTED = _set("calc calculated cal computed model pred predicted sim simulated fit fitted")
_RESULTS = _COMPUTED | _set(  # computed, compared or uncertain: not the thing itself
    "u unc uncertainty err error sd std stdev sigma dev deviation aad aard ard residual delta diff difference "
    "tolerance accuracy precision rsd ln log log10 lg"
)
_OWN_OUTPUT = re.compile(r"dose_(?:high_)?(?:mass_fraction|status)|T_(?:low|high)_K|.*_input")


@lru_cache(maxsize=4096)
def classify(heading: str) -> Heading:
    text = plain(heading.replace("º", "°")).strip()
    if len(text) > 120 or not words(text) or _OWN_OUTPUT.fullmatch(text):
        return Heading()
    text = without_uncertainty(text)
    text = re.sub(r"(?<=[/(\[]) ?10\^?5 ?Pa\b", "bar", re.sub(r"^10\^?2 ?[·×]? ?(?=[wxy])", "100 ", text))
    text = re.sub(r"(?i)(\[[^\]]+\]) ?\(([\w ]*(?:pressure|temperature))\)$", r"\2 \1", text)  # PT [bara] (Pressure)
    text = re.sub(r"(?i)\b(?:p\.s\.u|p\.p\.[mt])\b", lambda dotted: dotted[0].replace(".", ""), text)
    text = parted(re.sub(r"(?i)(?<=cm)\^(?=2)|\bsq\.? ?(cm)", lambda square: "cm2" * bool(square[1]), text))
    if re.search(r"[δΔ∆±σθ]", text) or not words(text):
        return Heading()
    if ratio := re.fullmatch(r"n\(?([^/()]+)\)?\s*/\s*n\(?([^/()]+)\)?", text, re.I):
        return Heading("ratio", species=ratio.groups())
    return _condition(text) or _cell_size(text) or _moisture(text) or _text(text) or _amount(text)


# Temperature, pressure and cell size

_QUANTITIES = {
    "T": _set("t temp temperature temperatures teq texp tmeas temperatur temperatura температура т 温度 wht bht"),
    "p": _set(
        "p pres press pressure pressures peq pexp pmeas pabs druck pression presion pressao pressione trykk "
        "давление р 压力 whp thp fthp bhp"
    ),
}
_PLAIN = _set("in exp expt experimental meas measured eq equilibrium dissociation")
_GAUGE = _set("g gauge gage rel relative relativa relativ effective manometrica manometric изб избыточное")
_ABSOLUTE = _set("abs absolute pabs")
_DIFFERENCES = _set(
    "d drop loss rise change differential gradient rate ratio subcooling undercooling depression suppression margin "
    "offset range critical crit reduced pc tc potential"
)
_OTHER_STATES = _set(
    "partial dew dewpoint vapour vapor boiling freezing ambient air room atmospheric barometric ref reference "
    "standard base confining overburden limit low high"
)
_OTHER_UNITS = _set("s sec secs seconds ms min mins minutes h hr hrs hours d day days w kw mw")
_MULTIPLE = re.compile(r"x?10+\d?|e\d|273|[kmh]|(?:kilo|mega|milli|hecto|deci|centi|thousand|hundred|million)s?")


def _condition(text: str) -> Heading | None:
    """A temperature or a pressure. A heading that has only the unit of one is in doubt."""
    text = re.sub(r"^([PT])I?T[-_ ]?\d+[A-Z]?\b|^([PTpt])\d\d?(?![^\W_])", r"\1\2 tag", text)  # PT-101, T2
    text = re.sub(r"(?<=[a-z])(?=Press|Temp)|(?<=[Tt]emp|ture|sure)(?=[A-Z])|(?<=^[pP])(?=[kM]Pa|bar|psi)", " ", text)
    roles = [role for word in words(text) for role, names in _QUANTITIES.items() if word in names]
    for role in roles[:1] or ("p", "T"):
        name, unit = _name_and_unit(text, role)
        known = unit in UNITS[role] or unit == "psi"
        if not roles and not known:
            continue
        if solutes_named(text) and states_solution(text):  # one of several series, side by side
            return Heading("stranger")
        extra = set(name) - _QUANTITIES[role] - _PLAIN - _GAUGE - _ABSOLUTE
        extra |= {"in"} if re.search(r"(?i)(?<![a-z])in[\s_]*[(\[/_]", text) else set()  # the inlet
        extra -= {"d", "h"} if re.match(r"(?i)[pt][_ ](?:d\b|d_|h ?[(\[/])", text) else set()  # dissociation, hydrate
        others = extra if known else set(words(text))
        if others & (_RESULTS | _DIFFERENCES) or unit in _OTHER_UNITS or (not unit and extra & _OTHER_UNITS):
            return Heading()
        named = set(name) & _QUANTITIES[role]
        of_species = set(species_in(text)[0]) - {"total", *["H2O"] * ("h2o" in unit)}  # but metres of H2O are a unit
        if not named or len(set(roles)) > 1 or others & _OTHER_STATES or of_species:
            first = "".join(name[:1])
            return Heading(role + "?") if known and (roles or len(first) > 2 or first[:1] == role.lower()) else None
        if re.search(r"[×*^]\s*\w", re.split(r"[(\[]", text)[0]) or any(map(_MULTIPLE.fullmatch, extra)):
            return Heading(role, "scaled", loose=True)
        if extra and not known and max(map(len, named)) == 1:  # a lone t or p is in many a name
            return Heading(role + "?") if len(name) == 2 and name[0] in named else None
        if role == "p" and unit and set(name) & (_GAUGE | _ABSOLUTE):
            suffix = "g" if set(name) & _GAUGE else "a"
            unit += suffix * (unit + suffix in UNITS["p"] or not unit.endswith(suffix))
        return Heading(role, unit, loose=bool(extra))
    return None


def _name_and_unit(text: str, role: str) -> tuple[list[str], str]:
    """The words of the name, and the unit. That may start at any word, but takes in the whole of a bracket."""
    opening = next((at.start() for at in re.finditer(r"[(\[{/,]", text) if words(text[: at.start()])), len(text))
    cuts = [word.start() for word in re.finditer(r"[^\W_]+", text[:opening])][1:]
    cuts = [cut for cut in cuts if not re.match(r"(?i)[dghkm][\W_]+(?:pa|bar)", text[cut:])]  # P_d (bar) is not in dbar
    cuts += [opening] + [opening + close.end() for close in re.finditer(r"[)\]]", text[opening:])]
    keys = {cut: unit_key(re.sub(rf"(?i)\b(?:{'|'.join(_PLAIN)})\b", "", text[cut:])) for cut in cuts}
    cut = next((cut for cut, key in keys.items() if key in UNITS[role] or key in ("psi", "mPa", "Mbar")), opening)
    return words(text[:cut]), keys[cut]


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


# Columns of text

_TEXTS = {
    "gas": r"(?:(?:feed|guest) )?(?:gas|gases|guest)(?: (?:composition|mixture|type|name))?|composition|"
    r"(?:hydrate )?former",
    "aqueous": r"(?:aqueous|(?:hydrate |thermodynamic )?inhibitors?|brine)(?: (?:composition|phase|solution))?(?: \d)?",
    "promoter": r"promoter",
    "compounds": r"compounds",
    "unit": r"(?:\w+ )*(?:units?|uom|basis)",
}
_SOLUTE_NAMES = (
    r"(?:(?:type|name) of )?(?:solutes?|salts?|additives?|thi|solution|electrolyte|inhibitors?|brine|chemical|dose|"
    r"dosage)(?: (?:type|name|used))?(?: \d)?"
)


def _text(text: str) -> Heading | None:
    """A column of names or compositions, perhaps with the unit of their numbers before or behind."""
    every = words(text)
    for cut in range(min(len(every), 4), 0, -1):
        for name, unit in ((" ".join(every[:cut]), every[cut:]), (" ".join(every[-cut:]), every[:-cut])):
            role = next((role for role, pattern in _TEXTS.items() if re.fullmatch(pattern, name)), "")
            if not (role or re.fullmatch(_SOLUTE_NAMES, name)) or (unit and role not in ("", "gas", "aqueous")):
                continue
            if (share := share_of(unit)) is not None:
                return Heading(role or "aqueous", share=share, loose=not role)
    return None


# Amounts

_OTHER_THINGS = _set(  # given in per cent or the like, yet no part of the gas or the solution
    "density rho porosity saturation conversion yield recovery efficiency uptake storage capacity occupancy theta "
    "consumed consumption solubility humidity rh cut opening valve hydrate purity selectivity holdup loss losses bs "
    "bsw void quality shift capture loading factor coefficient ci"
)
_IN_PER_CENT = _set(  # the other things that a bare per cent is known to be of
    "choke level load battery power speed duty output position open closed signal pump compressor heater cooler fan "
    "stirrer motor torque progress complete completion availability uptime utilisation utilization probability risk "
    "confidence coverage score share change increase decrease reduction growth gain drop margin relative rel aae "
    "mae mape rmse rmsd cv bias variation repeatability agreement match slope grade inclination gradient strain "
    "expansion shrinkage compression fill filling filled liquid vapour vapor ice sand clay silt sediment toc pore "
    "sw sh sg so phi φ watercut wc cage small large transmittance transmission absorbance intensity area flow rate "
    "time t p temperature pressure depth dissociated formed converted melted remaining released recovered success "
    "blockage plugging cpu memory drift noise scatter hysteresis span fs leak frequency cost "
    "wetness"
)
_WHERE = _set(
    "feed dry normalised normalized norm initial composition phase the equivalent equiv eq as total i"
) | _set("comp master components")
_IN_GAS, _IN_WATER = _set("gas vapour vapor"), _set("aq aqueous liquid salinity inhibitor salt brine")
_OF_SOLUTE = _set("dose dosage loading dissolved")
_OF_WATER = re.compile(  # which water it is, and how its volume was measured
    r"(?i)(?<![a-z])(?:(?:free|produced|formation|pore|bottom)(?=[ _]?water)|before mixing|at (?:15|20|25) ?°? ?C\b)"
)
_SALINITY = _set("salinity sal psal salinitat salinite salinidad salinidade salzgehalt")
_CONCENTRATION = _set("conc concentration amount molality molarity")
_FORMULA = re.compile(r"(?:[inc]-?)?C\d*H\d+(?:[ONS]\d*|OH)?|NH3|SF6|CF4|R-?\d\d+a?|CP|(?i:others?|unknowns?|inerts?)")
_ION = re.compile(r"(?:Na|K|Ca|Mg|Cl|Br|SO4|HCO3) ?2?[-+−]+(?!\w)|(?:Na|Cl|SO4|HCO3)$")
_SYMBOL = re.compile(
    r"^([xyzw]|[Ccm](?=NaCl|KCl|[CM][ag]Cl2|MEG|MeOH|THF))(?=[A-Z][A-Za-z]*\d|THF|[MTD]EG|NaCl|KCl|MeOH|EtOH|He$|Ar$|Xe$|CO$)"
)


def _amount(text: str) -> Heading:
    text = _OF_WATER.sub(" ", _SYMBOL.sub(r"\1 ", text)).strip() or text
    names, rest = species_in(text)
    others = set(words(rest))
    if re.fullmatch(r"(?i)(?:do|o2|oxygen)\W+\w+/(?:l|kg)\W*", text):  # dissolved
        return Heading()
    if others & _RESULTS or (others & _OTHER_THINGS and not solutes_named(text) and not _dose_unit(text)):
        if others & _RESULTS - _COMPUTED:
            return Heading()
        if solutes_named(text):  # a computed amount may be the only one
            return Heading("aqueous?" * (_has_share(rest) and not others & (_IN_GAS | {"y"})))
        if len(names) != 1:
            return Heading()
        trace = _share(" ".join(others & {"ppm", "ppmv"}), _WHERE)  # no sum would show that it is missing
        return Heading("gas?", share=trace) if trace and trace.trace and "solubility" not in others else Heading()
    if len(names) == 1 and names[0] in SOLUTES:
        if others & (_IN_GAS | {"y"}):  # what has evaporated
            return Heading()
        rest = re.sub(r"(?i)^(?:glycol|alcohol|tds)(?= ?\()", "", rest)  # "Glycol (MEG)"
        share = _share(rest, _WHERE | _IN_WATER | _OF_SOLUTE | {"c"} | ({"m", "b"} if "kg" in others else set()))
        return Heading("solute", share=share, species=names) if share else Heading("stranger")
    if len(names) == 1 and not solutes_named(rest) and not (names[0] == "H2O" and "in water" in " ".join(words(text))):
        share = share_of([word for word in words(rest) if word not in _WHERE | _IN_GAS])
        if names[0] not in ("H2O", "total"):
            return _component(names, share, rest)
        if share:
            return Heading("water" if names[0] == "H2O" else "total", share=share, species=names)
    return _salinity(text) or _unnamed(text, bool(set(names) - {"H2O", "total"}), "H2O" in names)


def _component(names: tuple[str, ...], share: Share | None, rest: str) -> Heading:
    if share and share.basis in ("", "mass", "mole", "volume", "mass/gas") and share.name != "‰":
        return Heading("component", share=share, species=names)
    if set(words(rest)) & (_IN_WATER | {"dissolved", "water"}):  # a solubility
        return Heading()
    unit_like = _has_share(rest) or re.match(r"\W*[(\[/]", rest)
    return Heading("stranger" if unit_like or names == ("MCH",) else "gas?")


def _share(text: str, idle: frozenset[str]) -> Share | None:
    """The unit in what is left of a heading, where (M) is mol/L and (m) is molal."""
    text = re.sub(r"(?<![^\W_])[mM](?=[\s_()]*[(\[/,] ?(?:mol|g))", "", text)  # the symbol in "m (mol/kg)"
    lone = re.fullmatch(r"(.*?)[(\[/\s]\s*(M|m|mM|[Mm]olar)[)\]\s]*", text, re.S)
    if lone and share_of([word for word in words(lone[1]) if word not in idle]) == Share():
        return share_unit(lone[2])
    return share_of([word for word in words(text) if word not in idle])


def _salinity(text: str) -> Heading | None:
    """Salinity is that of sea salt. Practical salinity has no unit, and is in g/kg to half a per cent."""
    every = words(text)
    idle = _SALINITY | _WHERE | _IN_WATER | _set("s sp sa practical absolute water sea")
    symbol = every[0] in ("s", "sa", "sp") and every[1:] in (["‰"], ["ppt"], ["g", "kg"])
    if not (set(every) & _SALINITY or every[-1] == "psu" or symbol) or not (share := _share(text, idle)):
        return None
    if share.scale is None and set(every) & {"practical", "psal"}:
        share = Share("", 1e-3, "‰")
    return Heading("solute", share=share, species=("seawater",))


def _unnamed(text: str, gases: bool, water: bool) -> Heading:
    """An amount of something that the heading does not name, or that we do not know."""
    every, solutes = set(words(text)), solutes_named(text)
    if every & {"conductivity", "activity", "aw", "ionic", "chlorinity"}:
        return Heading("aqueous?")
    if solutes and every & (_OTHER_THINGS - {"hydrate", "loading"} | {"sg", "gravity"}):
        return Heading("aqueous?")
    if solutes or _ION.match(text) or _FORMULA.fullmatch(re.split(r"[\s(\[_/]", text)[0]) or unmodelled(text):
        return Heading("stranger")
    share = _share(
        re.sub(r"(?<=[ wxy_])\d$| \d(?= )", "", text), _IN_WATER | {"phase", "the"}
    )  # as in w1 and "Amount 2 (wt %)"
    look_alike = re.fullmatch(r"\W*(?:m|M|mm|[pP]c|Fr)\W*", text)  # a length or a number, not m/m
    if share and (share.scale or every & _CONCENTRATION) and not look_alike:
        vague = share.name == "fraction" and not share.basis
        return Heading(
            "amount", share=share, loose=vague or text.lower() in ("%", "percent", "z") or every == {"amount", "mol"}
        )
    if dose := _dose_unit(text):
        return Heading("amount", share=dose)
    if _has_share(text) or (gases and "%" in text) or every & _CONCENTRATION - {"amount"}:
        return Heading("stranger")
    if every & {"%", "percent", "pct", "‰", "ppt"} and not (water or every & _IN_PER_CENT or every == {"%"}):
        return Heading("stranger")  # a solute may go by any name, in any language
    return Heading("gas?" * gases)


def _dose_unit(text: str) -> Share | None:
    """The unit of a heading such as "Nominal loading (wt %)", if it is surely that of a concentration."""
    share = _share(text, _IN_WATER | _OF_SOLUTE | _set("initial nominal strength value quantity b c"))
    return share if share and share.scale and share.basis else None


def _has_share(text: str) -> bool:
    """Whether some run of words is a unit of concentration. A bare per cent could be of anything."""
    every = words(text)
    runs = [every[start : start + length] for start in range(len(every)) for length in (1, 2, 3)]
    shares = [share_of(run) for run in runs if len("".join(run)) > 2 or " ".join(run) in ("g l", "г л", "w %", "v %")]
    return any(share and share.scale and (share.basis or share.scale < 1e-2) for share in shares)
