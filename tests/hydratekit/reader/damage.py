"""Damage random files and read each, with 1 GB of memory to spare and 10 s of processor time.

Usage: python damage.py FIRST_SEED LAST_SEED, in a scratch folder. Prints how many were read and how many refused.
"""

import io
import resource
import signal
import sys
import warnings
import zipfile
from pathlib import Path
from random import Random

import forms

from hydratekit.reader import read
from hydratekit.reader.laboratory import gas_from_file
from hydratelib import InputError

PIECES = [
    *',;|"\'#%±()[]<>=/+-.\t\n\r \0', "#N/A", "1e999", "nan", "-0", "1e-320", "²", "٣", "balance", "Total", "ppm",
    "T (K)", "p (bar)", "CH4", "H2O", "C7+", "MEG", "Unit", "wt %", "n.d.", "9" * 400, "," * 3000, "(" * 3000,
    " " * 3000, "1," * 2000, "CH4 + " * 500, "\n" * 300,
]  # fmt: skip


def damaged_text(random, text):
    for _ in range(random.randint(1, 4)):
        at, lines = random.randrange(len(text) + 1), text.split("\n")
        line = random.randrange(len(lines))
        text = random.choice(
            [
                text[:at] + random.choice(PIECES) + text[at + random.choice([0, 0, 1, 8]) :],
                text[:at] + text[at + random.randint(1, 30) :],
                "\n".join([*lines[:line], random.choice(["", *lines]), *lines[line + random.randint(0, 1) :]]),
            ]
        )
    return text


def damaged_rows(random, rows):
    for row in random.choices([row for row in rows if row], k=random.randint(0, 3)):
        row[random.randrange(len(row))] = random.choice(["", 0, 1e300, -1, *(text for text in PIECES if text != "\0")])
    return rows


def damaged(random, data):
    """A text in its characters, a workbook in its sheet, and either in its bytes."""
    if random.random() < 0.1:
        at = random.randrange(len(data))
        return data[:at] + random.randbytes(2) + data[at + 2 :] * random.randint(0, 1)
    if not data.startswith(b"PK"):
        encoding = "utf-16" if data.startswith(b"\xff\xfe") else "utf-8"
        return damaged_text(random, data.decode(encoding)).encode(encoding)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            if "worksheets/" in name:
                merged = '</sheetData><mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells>'
                far = text.replace('r="B2"', 'r="XFD1048576"')
                text = random.choice([damaged_text(random, text), text.replace("</sheetData>", merged), far])
            new.writestr(name, text)
    return buffer.getvalue()


def too_slow(*_):
    raise RuntimeError("took more than 10 s")


def main(first, last):
    taken = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (taken + 2**30, taken + 2**30))
    signal.signal(signal.SIGPROF, too_slow)
    warnings.simplefilter("error", RuntimeWarning)
    path, outcomes = Path("damaged.csv"), []
    for seed in range(first, last):
        points = forms.some_points(random := Random(seed))
        rows = forms.some_table(random, points) if seed % 2 else forms.some_report(random, points[0].gas)
        data = forms.as_bytes(random, damaged_rows(random, rows))
        path.write_bytes(damaged(random, data) if random.random() < 0.7 else data)
        for reader in (read, gas_from_file):
            signal.setitimer(signal.ITIMER_PROF, 10)
            try:
                outcomes.append(bool(reader(path)))
            except InputError:
                outcomes.append(False)
            except BaseException:
                print(f"seed {seed}")
                raise
    print(sum(outcomes), outcomes.count(False))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
