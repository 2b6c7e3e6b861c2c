# make reproduce   rebuild figures/; NOTEBOOK=03 runs one, PARAMS="-p name value" sets its parameters,
#                  OUT=folder writes elsewhere, TIMEOUT=seconds limits a cell
# make site        the findings, notebooks, gallery and manual as a site, in site/ (make report is the same)
# make lab         open JupyterLab
# make test        ruff, mypy, pytest, nbval and the installed wheel
# make quick       ruff and the tests that are not marked slow, in about a minute
# make nbval       compare the notebooks' stored outputs with a fresh run; takes NOTEBOOK too
# make wheel       install the wheel outside the checkout, and reproduce a paper from it
# make conda       build environment.yml in a scratch folder, and run reproduce, lab and nbval in it; takes NOTEBOOK too
# make alone       run notebooks 00-04 and their audits without hydratekit
# make compat      run the notebooks of each release on today's library
# make lowest      pytest, nbval and the site with the oldest versions that pyproject.toml allows
# make refresh     store new outputs in the notebooks, for nbval; takes NOTEBOOK too
# make readme      copy figures/findings.csv into the README
# make refit DATA=table.csv   rebuild the default model's parameters and accuracy table
# make score DATA=table.csv   check the shipped parameters against their stated accuracy
# make tool SCRIPT=derive_fluids   run a script of tools/
# make benchmark   speed and memory, against a release too, and the notebooks' times; PEER="command" times
#                  DARTS-flash in the same run, and PARAMS="--only notebooks" (or calls, release) runs one part
# make browser     drive the explorer in JupyterLab, and the site, with Chromium
# make lock        write the lock files from pyproject.toml (needs uv); UPGRADE=1 takes new versions
#
# Each installs what it needs in .venv, unless the active environment has it all. LOCKED=1 insists on .venv.

PYTHON ?= python3
WITH := $(PYTHON) tools/environment.py
PYTEST := python -m pytest --numprocesses 2 --dist loadscope --nbval --nbval-current-env notebooks tests
COMPILE := uv pip compile --quiet --no-header --no-annotate --python-version 3.11 pyproject.toml
EXTRAS := browser lab nbval site test tools

# What the user types reaches a command in the environment, so that neither make nor the shell acts on a ; or a $ in it.
$(foreach name,PARAMS OUT DATA PEER,$(eval override export $(name) := $$(value $(name))))

.PHONY: reproduce site report lab lint quick test nbval wheel conda alone compat lowest refresh readme refit score tool benchmark browser lock
.NOTPARALLEL:

reproduce:
	@$(WITH) main python -m hydratelib reproduce $(NOTEBOOK) @PARAMS $(if $(OUT),--out "$$OUT") $(if $(TIMEOUT),--timeout $(TIMEOUT))

site:
	@$(WITH) site python tools/build_site.py

report: site

lab:
	@$(WITH) lab python -m jupyterlab --ServerApp.root_dir=. --LabApp.default_url=/lab/tree/notebooks

lint:
	$(WITH) test ruff check .
	$(WITH) test ruff format --check .
	$(WITH) test python -m mypy
	$(WITH) test lint-imports

quick:
	$(WITH) test ruff check .
	$(WITH) test python -m pytest --numprocesses 2 --dist loadscope -m "not slow" tests

# nbval's kernels are to run none of the user's IPython startup files.
test nbval lowest: export IPYTHONDIR := $(CURDIR)/build

test: lint wheel alone
	$(WITH) test,site $(PYTEST)

nbval:
	$(WITH) nbval python -m pytest --nbval --nbval-current-env $(sort $(foreach number,$(or $(NOTEBOOK),[0-9]),$(or \
		$(wildcard notebooks/$(number)*.ipynb notebooks/audit/$(number)*.ipynb),$(error No notebook starts with $(number)))))

wheel:
	$(WITH) test python tests/try_wheel.py

conda:
	$(PYTHON) tests/try_conda.py $(NOTEBOOK)

alone:
	$(WITH) main python tests/try_alone.py

compat:
	$(WITH) main python tests/try_released.py

lowest:
	$(WITH) lowest $(PYTEST)
	$(WITH) lowest python tools/build_site.py build/site-lowest

refresh:
	@$(WITH) main python -m hydratelib.compendium.runner $(NOTEBOOK)

readme:
	@$(WITH) main python tools/write_readme.py

refit score:
	$(if $(DATA),,$(error Name a table of equilibria: make $@ DATA=path/to/equilibria.csv))
	$(WITH) main python -m hydratekit.cli.refit $@ "$$DATA"

tool:
	$(if $(SCRIPT),,$(error Name a script of tools/: make tool SCRIPT=derive_fluids))
	$(WITH) tools python tools/$(basename $(notdir $(SCRIPT))).py @PARAMS

benchmark:
	$(WITH) main python tools/benchmark.py @PARAMS $(if $(PEER),--peer "$$PEER")

browser: site
	$(WITH) browser,lab python tests/try_browser.py

# all.lock is solved first and binds the others, so that they can share one environment.
lock:
	$(COMPILE) --universal --group build --all-extras $(if $(UPGRADE),--upgrade) -o requirements/all.lock
	$(COMPILE) --universal --group build -c requirements/all.lock -o requirements/main.lock
	for extra in $(EXTRAS); do \
		$(COMPILE) --universal --extra $$extra -c requirements/all.lock -o requirements/$$extra.lock || exit 1; \
	done
	$(COMPILE) --extra test --extra site --resolution lowest-direct --upgrade -o requirements/lowest.lock
