"""The named formats. Each module has its table of names on top, and a `parse` from a file's text to its table.

What the header of a cast states about the seabed or the place becomes a remark in plain words, as in any title.
Among its facts, `unfinished` says why its last row may not be the seabed.
"""

from . import exchange, odv, pangaea, seabird, sippican, wod

OF_CASTS = (seabird.parse, exchange.parse, odv.parse, pangaea.parse, sippican.parse, wod.parse)
