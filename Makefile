# make reproduce   rebuild figures/; NOTEBOOK=03 runs one, PARAMS="-p name value" sets its parameters
# make test        ruff, mypy, pytest, nbval and the installed wheel
# make compat      run the released notebooks on today's library
# make refresh     store new outputs in the notebooks, for nbval; takes NOTEBOOK too
# make lab         open JupyterLab
# make report      all notebooks as HTML, in report/
# make refit DATA=table.csv   rebuild the default model's parameters and accuracy table
# make score DATA=table.csv   check the shipped parameters against their stated accuracy
# make benchmark   speed and memory; PEER="command" times DARTS-flash in the same run
# make browser     drive the explorer in JupyterLab with Chromium
# make lock        pin new versions in requirements.lock (needs uv)

PYTHON ?= python3
BIN := .venv/bin
ENV := .venv/installed

.PHONY: reproduce test compat lint refresh lab report refit score benchmark browser wheel lock

reproduce: $(ENV)
	$(BIN)/hydratelib reproduce $(NOTEBOOK) $(PARAMS) $(if $(OUT),--out "$(OUT)")

$(ENV): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q hydratelib
	touch $@

lint: $(ENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint wheel
	$(BIN)/pytest --nbval --nbval-current-env tests notebooks

wheel: $(ENV)
	$(BIN)/python tests/try_wheel.py

compat: $(ENV)
	$(BIN)/python tests/try_released.py

refresh: $(ENV)
	$(BIN)/python -m hydratelib.compendium.runner $(NOTEBOOK)

lab: $(ENV)
	$(BIN)/jupyter lab notebooks

report: $(ENV)
	$(BIN)/jupyter nbconvert --to html --output-dir report notebooks/*.ipynb

refit score: $(ENV)
	$(if $(DATA),,$(error Name a table of equilibria: make $@ DATA=path/to/equilibria.csv))
	$(BIN)/python -m hydratelib.cli.refit $@ "$(DATA)"

benchmark: $(ENV)
	$(BIN)/python benchmarks/speed.py $(if $(PEER),--peer "$(PEER)")

browser: $(ENV)
	$(BIN)/python tests/try_browser.py

lock:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml -o requirements.lock
