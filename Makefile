# make experiments [WIND=FILE] [ARGS="--lives 1000"]   run every study, and write reports/
# make app [ARGS=PATH]                                 open the app in a browser, on the folder studies/
# make test                                            run the tests
# make test-install                                    install a wheel, a git URL and the lowest versions, and run each
# make lint                                            ruff, mypy and the import rules
# make bench [WIND=FILE] [ARGS="--most-lives 100000"]  every figure of docs/performance.md
# make validate WIND=FILE                              compare with the published systems
# make docs                                            regenerate the reference and the JSON Schema

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# The recipe reads WIND from the environment, so that any file name stays one word.
export WIND
# The real record, where the tests look for it too.
MCRISK_REFERENCE_DATA ?= ../shared/data
RECORD := $(wildcard $(MCRISK_REFERENCE_DATA)/ocean_farm_1_101m_1996_2019.csv.gz)

.PHONY: app experiments test test-install lint bench validate docs

experiments: $(INSTALLED)
	$(BIN)/mcrisk run-all experiments/*.toml --out reports $${WIND:+--set "weather.file=$$WIND"} $(ARGS)

app: $(INSTALLED)
	$(BIN)/mcrisk app $(or $(ARGS),studies)

# The tests fill the cores, so threads of BLAS would only spin.
test: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

test-install:
	$(PYTHON) tests/install_check.py

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python benchmarks/side_by_side.py
	$(BIN)/python benchmarks/against_release.py
	$(BIN)/python benchmarks/warm.py
	$(BIN)/python benchmarks/app_sliders.py
	$(BIN)/python benchmarks/with_avx2.py
	$(BIN)/python benchmarks/kernel_profile.py
	$(BIN)/python benchmarks/whole_run.py
	$(BIN)/python benchmarks/scaling.py $(ARGS)
	$(BIN)/python benchmarks/experiments.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/sizing.py
	$(BIN)/python benchmarks/suite.py

validate: $(INSTALLED)
	PYTHONUTF8=1 $(BIN)/python -m validation.page "$${WIND:-$(RECORD)}" > docs/validation.md.new || { rm docs/validation.md.new; exit 1; }
	mv docs/validation.md.new docs/validation.md

docs: $(INSTALLED)
	PYTHONUTF8=1 $(BIN)/python -m mcrisk.study.reference > docs/reference.md
	$(BIN)/mcrisk schema > docs/study.schema.json

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mcrisk needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@# pip leaves this out for an editable install, and Python may be set never to keep bytecode.
	$(BIN)/python -m compileall -q mcrisk
	@touch $@
