"""The locks, environment.yml, the citation and the workflow against pyproject.toml and their schemas."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.version import Version

import hydratelib as hl
from hydratelib.core.parameters import ROOT


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def pins(name):
    """Every line must be a plain pin: no registry, and no path."""
    return {re.fullmatch(r"([a-z0-9-]+)==([\w.]+)(?: ; [^/]+)?", line).groups() for line in text(name).splitlines()}


PROJECT = tomllib.loads(text("pyproject.toml"))["project"]
MAIN, EXTRAS = PROJECT["dependencies"], PROJECT["optional-dependencies"]
LOCKS = {"requirements/main.lock": MAIN} | {f"requirements/{name}.lock": MAIN + more for name, more in EXTRAS.items()}


@pytest.mark.parametrize("lock", LOCKS)
def test_each_lock_follows_pyproject_and_agrees_with_the_others(lock):
    assert pins(lock) <= pins("requirements/all.lock")
    for wanted in map(Requirement, LOCKS[lock]):
        versions = [version for name, version in pins(lock) if name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), f"{wanted}: run make lock"


def test_the_main_lock_is_light():
    assert not {"jupyterlab", "mypy", "playwright", "pytest", "sphinx", "teqp"} & set(
        dict(pins("requirements/main.lock"))
    )


def test_the_lowest_lock_is_at_the_floors():
    lowest = dict(pins("requirements/lowest.lock"))
    for name, floor in (item.split(">=") for item in MAIN + EXTRAS["test"] + EXTRAS["site"]):
        assert Version(lowest[name]).release[:2] == Version(floor).release[:2], name


def test_conda_environment_follows_pyproject():
    wanted = {*MAIN, *EXTRAS["lab"], *EXTRAS["nbval"], "python" + PROJECT["requires-python"]}
    assert set(re.findall(r"- (\S+>=\S+)", text("environment.yml"))) == wanted


@pytest.mark.parametrize("folder, extra", [("hydratelib", "main"), ("hydratekit", "main"), ("tools", "tools")])
def test_what_is_imported_is_locked(folder, extra):
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(text(path))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    own = {"hydratelib", "hydratekit", *sys.stdlib_module_names, *(path.stem for path in (ROOT / "tools").glob("*.py"))}
    packages = {name.split(".")[0] for name in imported} - own
    assert {name.lower().replace("_", "-") for name in packages} <= set(dict(pins(f"requirements/{extra}.lock")))


@pytest.mark.skipif(os.name == "nt", reason="lays out a POSIX environment")
def test_an_active_environment_is_used_only_if_it_has_the_packages(tmp_path):
    venv.create(tmp_path, symlinks=True)
    (packages,) = tmp_path.glob("lib/python*/site-packages")

    def add(name, version):
        (packages / f"{name.replace('-', '_')}-0.dist-info").mkdir(exist_ok=True)
        (packages / f"{name.replace('-', '_')}-0.dist-info/METADATA").write_text(f"Name: {name}\nVersion: {version}\n")

    def run(*words, **env):
        env = os.environ | {"LOCKED": "", "PYTHONPATH": ""} | env
        return subprocess.run(
            [tmp_path / "bin/python", *words], cwd=ROOT / "tools", env=env, capture_output=True, text=True
        )

    def will_do(extra, **env):
        return run("-c", f"import environment; print(environment.active_will_do([{extra!r}]))", **env).stdout.strip()

    for item in MAIN:
        add(*item.split(">="))
    assert will_do("main") == "False"
    add("hydratelib", hl.__version__)
    assert (will_do("main"), will_do("main", LOCKED="1"), will_do("site")) == ("True", "False", "False")
    ran = run("environment.py", "main", "python", "-c", "import sys; print(sys.prefix); sys.exit(3)")
    assert (ran.stdout.strip(), ran.returncode) == (str(tmp_path), 3)
    add("coolprop", "7.2.0")
    assert will_do("main") == "False"


@pytest.mark.parametrize(
    "schema, file", [("citation-file-format", "CITATION.cff"), ("github-workflows", ".github/workflows/test.yml")]
)
def test_file_fits_its_schema(schema, file):
    """check-jsonschema carries both schemas, so this needs no network."""
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", schema, "--force-filetype", "yaml", file]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_citation_names_the_four_papers_as_the_bibliography_does():
    citation, bibliography = yaml.safe_load(text("CITATION.cff")), text("data/references.bib")
    assert citation["version"] == hl.__version__ and len(citation["references"]) == 4
    for paper in citation["references"]:
        authors = " and ".join(f"{name['family-names']}, {name['given-names']}" for name in paper["authors"])
        assert f"{{{paper['title']}}}" in bibliography and f"{{{authors}}}" in bibliography


def test_the_workflow_calls_targets_that_exist():
    called = set(re.findall(r"run: make (\w+)", text(".github/workflows/test.yml")))
    assert {"test", "site", "compat"} <= called <= set(re.findall(r"^(\w+):", text("Makefile"), re.M))


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_hands_over_what_was_typed(tmp_path):
    """The command is swapped for one that prints its words, after the same splitting."""
    (tmp_path / "echo.py").write_text(
        f"import os, sys; sys.path.insert(0, {str(ROOT / 'tools')!r}); import environment\n"
        "environment.active_will_do = lambda extras: True\n"
        "os.execv = lambda program, words: print(words[4:])\n"
        "environment.main(sys.argv[1:])"
    )

    def words(*variables):
        command = ["make", "-s", "reproduce", f"WITH={sys.executable} {tmp_path / 'echo.py'}", *variables]
        return ast.literal_eval(subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout)

    odd = ["CH4=0.9;C3H8=0.1", "$x$(y", "a&b|c>d", "(1,0)", "#2", "*", "`e`", "50%"]
    assert words(f"PARAMS={' '.join(odd)}") == odd
    assert words("PARAMS=-p a 'b  c' \"d's\" ~/e") == ["-p", "a", "b  c", "d's", os.path.expanduser("~/e")]
    assert words("PARAMS=-p data Ann's.csv", 'OUT=a "$b";c') == ["-p", "data", "Ann's.csv", "--out", 'a "$b";c']
    assert words("NOTEBOOK=03") == ["03"]
