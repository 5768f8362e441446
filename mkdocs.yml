# The manual as a site with search. `make site` builds it, and `make lint` does so to check links.
site_name: Care Districts
site_dir: build/site
use_directory_urls: false
hooks: [docs/site/hooks.py]
watch: [README.md, CONTRIBUTING.md]
extra_css: [site/tables.css]
exclude_docs: |
  /requirements.txt
  /site/*
  !/site/*.css

theme:
  name: readthedocs
  highlightjs: false # it would be loaded from another host
  navigation_depth: 2

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here: index.md
  - Getting started:
      - About: about.md
      - Your first plan: walk-through.md
      - Installing the engine: engine.md
  - Preparing data:
      - Reading files: files.md
      - Units and neighbours: territory.md
      - Demand: demand.md
      - Travel times by road: roads.md
  - Planning:
      - Goals, rules and solvers: models.md
      - People and hours: staffing.md
      - Choosing between plans: choosing.md
      - Carrying on with a plan: editing.md
      - Maps for the teams: atlas.md
      - The report and the workbook: handouts.md
      - Assigning patients: assignment.md
      - Studies: studies.md
      - Testing a plan on the road: rounds.md
      - Batch use: batch.md
  - Looking up:
      - Troubleshooting: troubleshooting.md
      - Glossary: glossary.md
      - Algorithm reference: reference.md
      - Performance: performance.md
  - For maintainers:
      - Contributing: contributing.md
      - Architecture: architecture.md
      - Adding a goal or a rule: extending.md
      - Releasing: releasing.md
