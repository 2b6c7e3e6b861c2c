"""A notebook's parameters: which it has, and what a value typed for one of them means."""

import ast
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from hydratelib.core.errors import InputError

_WORDS = {"none": None, "true": True, "false": False}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


def defaults(notebook: Path) -> dict[str, Any]:
    """What the cell tagged `parameters` assigns; None where that is computed. papermill's own reading trips on `=`."""
    import nbformat
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        cells = [cell for cell in nbformat.read(notebook, 4).cells if "parameters" in cell.metadata.get("tags", [])]
        code = ast.parse(TransformerManager().transform_cell(cells[0].source) if cells else "", "its parameters")
    except (ValueError, SyntaxError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{notebook.name} cannot be read: {error}") from None
    found: dict[str, Any] = {}
    for line in code.body:
        names = [node.id for node in ast.walk(line) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
        found |= dict.fromkeys(names)
        if len(names) == 1 and isinstance(line, ast.Assign | ast.AnnAssign) and line.value:
            with suppress(ValueError):
                found[names[0]] = ast.literal_eval(line.value)
    return found


def _value(text: str) -> Any:
    """A Python literal, which may have lost its quotes to the shell, as in [a, b] or {CH4: 1}. Else the text."""
    text = text.strip()
    with suppress(ValueError, SyntaxError, TypeError):
        return ast.literal_eval(text)
    if _NUMBER.fullmatch(text):  # such as 05
        return float(text)
    items = [item for item in text[1:-1].split(",") if item.strip()]
    if text.startswith("[") and text.endswith("]"):
        return [_value(item) for item in items]
    pairs = [re.split("[:=]", item, maxsplit=1) for item in items]
    if text.startswith("{") and text.endswith("}") and all(len(pair) == 2 for pair in pairs):
        return {_value(key): _value(value) for key, value in pairs}
    return _WORDS.get(text.lower(), os.path.expanduser(text))


def typed(name: str, text: str, default: Any) -> Any:
    """The value that `text` stands for, of the same kind as the parameter's default."""
    value = _value(text)
    if value is None:
        return None
    if isinstance(default, str):
        return value if isinstance(value, str) else text
    if isinstance(default, dict) and not isinstance(value, dict):
        if not isinstance(value := _value("{" + text.replace(";", ",") + "}"), dict):
            raise InputError(f"{name}: {text!r} is not a set of names and values. Write name=value,name=value.")
    elif isinstance(default, list | tuple) and default and all(isinstance(item, int | float) for item in default):
        items = text.strip("[]() ,;")
        separator = ";" if ";" in items else r"\s+" if re.search(r"\d\s+[-+.\d]", items) else ","  # 1,5 2,5 is refused
        value = [typed(name, item, 0.0) for item in re.split(separator, items) if item]
    elif isinstance(default, list | tuple) and not isinstance(value, list | tuple):
        value = _value(f"[{text}]")
    elif type(default) in (int, float) and isinstance(value, str | tuple):
        raise InputError(f"{name}: {text!r} is not a number. Give one with a decimal point and no unit, as in 2.5.")
    return value


def plain(value: Any) -> Any:
    """With lists for tuples and arrays, and text for paths. papermill would hand a tuple over as text."""
    return json.loads(json.dumps(value, default=lambda item: item.tolist() if hasattr(item, "tolist") else str(item)))
