"""One reader for every file that a user gives: points, gas analyses, casts and sites.

The rest of the library uses it through the names here. docs/files.md says what it accepts, and docs/reader.md how
it is built: load, locate, classify, resolve, convert, audit.
"""

from .cast import Cast, read_cast
from .composition import clean
from .laboratory import Analysis, NoAnalysis, gas_from_file, is_file
from .moisture import STANDARDS, water_columns, water_fraction
from .numbers import degrees, marks_of, measure, split_number
from .overrides import Overrides
from .points import Kind, Table, read, read_table
from .sites import SiteTable, read_depths
from .units import MOLAR_VOLUMES

__all__ = [
    "MOLAR_VOLUMES", "STANDARDS", "Analysis", "Cast", "Kind", "NoAnalysis", "Overrides", "SiteTable", "Table", "clean",
    "degrees", "gas_from_file", "is_file", "marks_of", "measure", "read", "read_cast", "read_depths",
    "read_table", "split_number", "water_columns", "water_fraction",
]  # fmt: skip
