"""What all results have in common, and the answer to an equilibrium question."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from html import escape
from textwrap import shorten
from typing import TYPE_CHECKING, Any

import numpy as np

from hydratelib.core.arrays import flat
from hydratelib.core.constants import MPA
from hydratelib.core.parameters import Frozen

if TYPE_CHECKING:
    import pandas as pd


def sealed(value: Any) -> Any:
    """A read-only copy of an array, or of a mapping of them. A single point becomes a scalar."""
    if isinstance(value, Mapping):
        return Frozen({str(key): sealed(item) for key, item in value.items()})
    array = np.array(value)
    array.flags.writeable = False
    return array if array.ndim else array.item()


def _layout(table: "pd.DataFrame") -> dict[str, Any]:
    """Five digits, and the rows' labels only if they are names."""
    return {"float_format": "{:.5g}".format, "index": table.index.name is not None}


def table_of(columns: Mapping[str, Any]) -> "pd.DataFrame":
    """One row a point. pandas is imported late, since it takes longer than a first answer does."""
    import pandas as pd

    return pd.DataFrame(flat(columns, np.broadcast_shapes(*map(np.shape, columns.values()))))


class Displayed:
    """A result that shows itself as a short table. It has a `status`; as a dataclass it needs `repr=False`."""

    def _columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """The result as a table, one row a point, in the field's units, which the column names give."""
        return table_of(self._columns())

    def _summary(self) -> "pd.DataFrame":
        """The table to show. The text shows its first few columns, and HTML all."""
        return self.to_frame()

    @property
    def ok(self) -> Any:
        """True where `status` is "ok"."""
        return self.status == "ok"  # type: ignore[attr-defined]

    def _headline(self) -> str:
        """With the reason of the first point that is not ok, since the table may not show its row."""
        name, status, ok = type(self).__name__, self.status, self.ok  # type: ignore[attr-defined]
        if np.ndim(ok) == 0:
            return f"{name}: {status}"
        count = f"{name}: {np.count_nonzero(ok):,} of {np.size(ok):,} ok"
        return count if ok.all() else f"{count}. First of the others: {shorten(status[~ok][0], 150)}"

    def __repr__(self) -> str:
        table = self._summary().drop(columns="status", errors="ignore").iloc[:, :6]
        return f"{self._headline()}\n{table.to_string(max_rows=6, max_colwidth=30, **_layout(table))}"

    def _repr_html_(self) -> str:
        frame = self._summary()
        table = frame.to_html(max_rows=10, max_cols=24, border=0, **_layout(frame))
        notes = "".join(f"<p>{escape(note)}</p>" for note in getattr(self, "notes", ())[:10])
        no_math = "tex2jax_ignore mathjax_ignore"  # so that a $ in a user's text stays a $
        return f'<div class="{no_math}"><p><b>{escape(self._headline())}</b></p>{table}{notes}</div>'


@dataclass(frozen=True, eq=False, repr=False)
class Sealed(Displayed):
    """A result whose arrays are read-only, also after pickling. A single point has scalars."""

    def __post_init__(self) -> None:
        for field in fields(self):
            if field.name != "notes":
                object.__setattr__(self, field.name, sealed(getattr(self, field.name)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium(Sealed):
    """Points of the hydrate phase boundary. Each field is a scalar or a read-only array, as the input was.

    Where there is no equilibrium, computed numbers are NaN, names are empty and `status` has the reason.
    `ok` is true where the status is "ok", `to_frame()` gives a table, and `hl.plot` draws the boundary.

    Examples
    --------
    >>> import hydratelib as hl
    >>> curve = hl.equilibrium("CH4", p=[5e6, 10e6])
    >>> curve.T.round(), curve.ok, curve.occupancy["large"]["CH4"].round(1)
    (array([280., 286.]), array([ True,  True]), array([1., 1.]))
    """

    T: Any  #: Temperature in K.
    p: Any  #: Pressure in Pa.
    structure: Any  #: The stable structure: "sI", "sII" or "sH".
    phases: Any  #: Such as "Lw-H-V": I ice, Lw aqueous liquid, H hydrate, L liquid guest, V vapour or supercritical.
    #: The fraction of cages filled, as occupancy["small"]["CH4"]; 0 for a cage that the structure lacks.
    occupancy: Mapping[str, Mapping[str, Any]]
    #: "ok", "extrapolated: <why>" or "no equilibrium: <why>"; for a dried gas also "dew first" or "ice first";
    #: "doubtful: <why>" if the text or the file of a composition may mean something else.
    status: Any
    T_low: Any  #: The lower end of the 95 % interval of T at this pressure. NaN for the single-paper models.
    T_high: Any  #: Its upper end.
    hydration_number: Any  #: Water molecules a guest molecule.
    density: Any  #: Of the hydrate, in kg/m³.
    #: Of dissociation into the other `phases`, in J a mole of guest. Beside ice THF stays dissolved, so its hydrate
    #: dissociates into that solution. Ice that melts is not counted.
    enthalpy: Any
    mass_fraction: Mapping[str, Any]  #: Each guest's share of the hydrate's mass.
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated, a sentence for each treatment.

    def _columns(self) -> dict[str, Any]:
        columns = {
            "T_K": self.T,
            "p_MPa": self.p / MPA,
            "structure": self.structure,
            "phases": self.phases,
            "status": self.status,
            "T_low_K": self.T_low,
            "T_high_K": self.T_high,
            "hydration_number": self.hydration_number,
            "density_kg_per_m3": self.density,
            "enthalpy_kJ_per_mol": self.enthalpy / 1e3,
        }
        for cage, guests in self.occupancy.items():
            columns |= {f"occupancy_{cage}_{guest}": value for guest, value in guests.items()}
        return columns
