PY := .venv/bin/python
INSTALL := $(PY) -m tools.install

# Stored outputs must not depend on a personal IPython profile.
REPEATABLE := slides site book run grade notebooks test sweep mutate bench
$(REPEATABLE): export IPYTHONDIR := $(CURDIR)/.ipython_cache

# These run a process on every core, and BLAS's own threads would only get in the way.
test sweep mutate audit: export OPENBLAS_NUM_THREADS := 1

# They also start Python many times, and uv compiles nothing ahead.
test sweep mutate: export PYTHONDONTWRITEBYTECODE :=

# One more than the cores, since kernels and browsers spend some of their time waiting.
WORKERS = $$($(PY) -c "from tools.forks import cores; print(min(cores() + 1, 4))")

.DEFAULT_GOAL := help
.PHONY: help setup lab update present slides pdf site book handout run grade gradebook \
	notebooks test lint sweep mutate audit bench

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile

setup: .venv/.lab ## Build .venv, and nothing else

lab: .venv/.lab ## Open the course in JupyterLab; ARGS= go to Jupyter
	@$(PY) -m tools.launch lab $(ARGS)

update: | $(PY) ## In a clone: take the course's corrections, and keep your work
	@$(PY) tools/update_clone.py

present: .venv/.lab ## Show a lecture as live slides: NB=04
	@$(PY) -m tools.launch present "$(NB)" $(ARGS)

slides: .venv/.publish ## Write offline decks to build/slides; NB= for one
	@$(PY) -m tools.publish.slides "$(NB)"

pdf: .venv/.publish ## Print the decks to build/pdf; NB= for one
	@$(PY) -m tools.publish.pdf "$(NB)"

site: .venv/.publish ## Write the website to build/site
	@$(PY) -m tools.publish.site

book: .venv/.publish ## Print the lectures and labs to build/book.pdf
	@$(PY) -m tools.publish.book

handout: .venv/.lab ## Write the students' copy of the course to build/handout
	@$(PY) -m tools.publish.handout

# Every variable on the command line is passed on, so that a mistyped one is refused.
GIVEN = $(foreach v,$(.VARIABLES),$(if $(filter command,$(origin $v)),$v))
ASSIGNMENTS = $(foreach v,$(filter-out PYTHON,$(GIVEN)),'$v=$(subst ','\'',$(value $v))')

run: .venv/.lab ## Execute a copy into build/runs: NB=01 SEED=7 SCALE=2
	@$(PY) -m tools.run_copy $(ASSIGNMENTS)

grade: .venv/.lab ## Mark a class: NB=03 FROM=submissions.zip; NB= alone adds up your edits
	@$(PY) -m tools.grade $(ASSIGNMENTS)

gradebook: .venv/.lab ## Put the totals in a class list: ROSTER=file.csv; NB= for one
	@$(PY) -m tools.grade.gradebook $(ASSIGNMENTS)

notebooks: .venv/.lab ## Refresh the stored outputs; NB= for one
	@$(PY) -m tools.publish.store_outputs "$(NB)" "$(STUBS)"

test: lint ## Run lint and every test; NB= for all that concerns one; ARGS= go to pytest
	$(PY) -m pytest --numprocesses $(WORKERS) --dist worksteal \
		$(if $(NB),--notebook="$(NB)") $(ARGS)

lint: .venv/.dev ## Run ruff and mypy
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(if $(NB),,$(PY) -m mypy)

sweep: .venv/.dev ## Run every notebook on fresh seeds and other processors; calibrate: SEEDS=20
	@$(PY) -m tools.quality.sweep "$(NB)" --seeds $(or $(SEEDS),20)
	@$(PY) -m tools.quality.processors "$(NB)"
	@$(if $(NB),,$(PY) -m tools.quality.calibrate)
	@$(if $(NB),,WHOLE=1 $(PY) -m pytest -q --numprocesses $(WORKERS) tests/test_released.py)
	@$(if $(NB),,GENERATED=100 $(PY) -m pytest -qs tests/grade/test_ticks.py -k kernel)

mutate: .venv/.dev ## Plant mistakes one at a time, and see each caught
	@$(PY) -m tools.quality.mutate "$(NB)"

audit: .venv/.dev ## Try the checks on answers written from the prompts alone
	@$(PY) -m tools.quality.audit "$(NB)"

bench: .venv/.bench ## Time mcutils against its peers, the lectures and the set-up
	@$(PY) -m tools.quality.bench
	@$(PY) -m tools.quality.bench_lectures
	@$(PY) -m tools.quality.bench_setup

# If the Python behind .venv has gone, what was installed goes with it.
.PHONY: $(if $(realpath $(PY)),,.venv/.lab)

$(PY):
	@python=$$(sh tools/find_python.sh $(PYTHON)) && echo "Making .venv with $$python" \
	&& { "$$python" -m venv --clear .venv || { rm -rf .venv; exit 1; }; }

.venv/.lab: requirements.txt pyproject.toml | $(PY)
	@echo "Installing the course into .venv, which is done once."
	$(INSTALL) -r requirements.txt -e .
	@touch $@

.venv/.dev: requirements/publish.txt requirements/dask.txt

.venv/.publish .venv/.dev .venv/.bench: .venv/.%: requirements/%.txt .venv/.lab
	$(INSTALL) -r requirements.txt -r requirements/$*.txt
	@touch $@
