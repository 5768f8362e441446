# PyQGIS belongs to the system's Python, which need not be the first on the path.
SYSTEM_PYTHON ?= /usr/bin/python3
ENGINE := .venv/bin/python
WITH_QGIS := PATH="/usr/bin:/bin:$$PATH" QT_QPA_PLATFORM=offscreen .venv-qgis/bin/python
PLUGIN_SOURCE := __init__.py plugin.py core ui
# The demo keeps borders as short as the dialog does.
USUAL_SHAPE = $(shell sed -n 's/^USUAL_SHAPE = \([0-9.]*\).*/\1/p' core/interface/model.py)
# pip leaves each file to be compiled when it is first imported, as few ever are.
PIP_INSTALL := -m pip install --quiet --no-compile
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup qgis demo install zip wheel generated screenshots lint bench build/care_districts
.PHONY: kernels venv offline pins check-wheels site
.PHONY: test test-core test-qgis test-desktop test-install test-packages test-3.40
.PHONY: test-windows test-intel-mac

setup: kernels .venv-qgis/installed

kernels: .venv/installed
	$(ENGINE) -m care_districts.core.solvers.warm

# The engine needs only this of the system, so it can be made while QGIS is being installed.
venv:
	@scripts/install-qgis python3-venv

qgis: venv
	@scripts/install-qgis

.venv/installed: requirements-dev.txt resources/requirements.txt docs/requirements.txt \
		pyproject.toml | venv
	$(SYSTEM_PYTHON) -m venv .venv
	$(ENGINE) $(PIP_INSTALL) -r requirements-dev.txt -r docs/requirements.txt
	$(ENGINE) $(PIP_INSTALL) --no-deps --editable .
	touch $@

# Only pytest is added to QGIS's own packages: the engine's would break GDAL's bindings.
.venv-qgis/installed: requirements-dev.txt | qgis
	$(SYSTEM_PYTHON) -m venv --system-site-packages .venv-qgis
	.venv-qgis/bin/python $(PIP_INSTALL) $$(grep '^pytest==' requirements-dev.txt)
	touch $@

demo: setup
	$(ENGINE) scripts/demo_input.py out/georgia.gpkg
	scripts/qgis_process run caredistricts:design -- INPUT=out/georgia.gpkg \
		ID_FIELD=county CARE_FIELD=care_min VISIT_MINUTES=30 DISTRICTS=8 TRAVEL=6 SPEED=70 \
		SHAPE=$(USUAL_SHAPE) OUTPUT=out/districts.gpkg OUTPUT_UNITS=out/units.gpkg
	$(WITH_QGIS) scripts/render.py out/map.png out/districts.gpkg out/units.gpkg

install: | qgis
	SYSTEM_PYTHON=$(SYSTEM_PYTHON) scripts/install-plugin

zip:
	$(SYSTEM_PYTHON) scripts/package.py zip

wheel: .venv/installed
	$(ENGINE) -m build --quiet

# The engine in one file, for a computer without internet access: see docs/releasing.md.
offline: .venv/installed
	$(ENGINE) scripts/offline.py $(SYSTEM) $(if $(PYTHONS),--python $(PYTHONS)) \
		$(if $(WITH_PYTHON),--with-python)

# After a change to resources/requirements.txt.
pins: .venv/installed
	$(ENGINE) scripts/pins.py write

check-wheels: .venv/installed
	$(ENGINE) scripts/pins.py check

# After a change to the declarations.
generated: .venv/installed
	$(ENGINE) scripts/generate.py
	PYTHONPATH=tests:$$PYTHONPATH $(ENGINE) -m support.interface

# Tests read English, whatever the user's language.
test-% screenshots: export LC_ALL := C.UTF-8
test-% screenshots: export LANGUAGE := en

# The core's tests spread over the cores, so they give way to the other two, which cannot.
test: setup
	$(MAKE) --jobs=3 --output-sync --keep-going --assume-old=setup test-core test-qgis test-desktop

test-core: setup
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 nice -n 5 $(ENGINE) -m pytest \
		--numprocesses=auto --maxprocesses=4 --dist=loadfile tests/core tests/ui/engine

test-qgis: setup
	$(WITH_QGIS) -m pytest tests/ui --ignore=tests/ui/engine

test-desktop: setup
	TESTS=tests/desktop scripts/desktop scripts/desktop_tests.py

# The other tests download, so they are not part of `test`.
test-3.40:
	scripts/in-debian-13 make $(or $(ONLY),test)

# Debian 12's Wine is too old for the engine's packages. `ONLY` takes arguments for pytest.
test-windows:
	if scripts/install-wine; then \
		$(MAKE) setup && PYTHONPATH=tests $(ENGINE) scripts/windows_tests.py $(ONLY); \
	else scripts/in-debian-13 make test-windows ONLY='$(ONLY)'; fi

test-intel-mac: .venv/installed
	$(ENGINE) scripts/intel_mac_tests.py

test-packages: .venv/installed zip wheel
	$(ENGINE) -m pytest tests/packages

test-install: .venv/installed .venv-qgis/installed build/care_districts
	$(ENGINE) -m pytest tests/install/test_other_pythons.py
	env -u CARE_DISTRICTS_PYTHON PLUGIN=$(CURDIR)/build/care_districts \
		TESTS=tests/install/test_first_use.py scripts/desktop scripts/desktop_tests.py

screenshots: setup build/care_districts
	env -u CARE_DISTRICTS_PYTHON PLUGIN=$(CURDIR)/build/care_districts scripts/desktop scripts/screenshots.py

# The plugin as users get it, with no engine.
build/care_districts:
	$(SYSTEM_PYTHON) scripts/package.py copy build

# The manual, in build/site. A broken link or anchor fails it. `--quiet` would let those pass.
site: .venv/installed
	.venv/bin/mkdocs build

# QGS4 are the rules for Qt 6. QGS105 would forbid passing iface, which QGIS itself does.
# mypy names a package after its folder, so it is shown this one as care_districts.
lint: .venv/installed site
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/bandit --quiet --recursive $(PLUGIN_SOURCE)
	.venv/bin/flake8 --select=QGS1,QGS4 --ignore=QGS105 $(PLUGIN_SOURCE)
	mkdir -p build/lint/care_districts
	ln -sfr $(PLUGIN_SOURCE) build/lint/care_districts
	MYPYPATH=build/lint:scripts:benchmarks .venv/bin/mypy --explicit-package-bases \
		build/lint/care_districts scripts/*.py benchmarks/*.py docs/site/*.py

.venv/peers-installed: benchmarks/requirements.txt .venv/installed
	$(ENGINE) -m pip install --quiet -r benchmarks/requirements.txt
	touch $@

# `make bench ONLY=search` runs one of them.
bench: setup .venv/peers-installed
	for name in $(or $(ONLY),$(patsubst benchmarks/bench_%.py,%,$(wildcard benchmarks/bench_*.py))); do \
		$(ENGINE) benchmarks/bench_$$name.py || exit 1; done
