site_name: pedca
site_dir: build/manual
use_directory_urls: false  # so that it opens from a folder too
theme:
  name: readthedocs
  highlightjs: false  # it would come from the network
extra_css: [manual.css]
plugins: [search]
hooks: [tools/equations.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight: {noclasses: true, pygments_style: default}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}
nav:
  - index.md
  - Tutorials: [getting-started.md, tutorial.md, python.md]
  - How-to guides:
      - editor.md
      - drawings.md
      - buildings.md
      - venues.md
      - events.md
      - seating.md
      - studies.md
      - questions.md
      - assessment.md
      - fire.md
      - care.md
      - calibration.md
      - surveys.md
      - plugins.md
      - upgrading.md
      - contributing.md
  - Reference: [commands.md, scenarios.md, inputs.md, fire_files.md, keys.md, results.md, api.md, limits.md, glossary.md]
  - Explanation:
      - validation.md
      - findings.md
      - speed.md
      - models/crowd.md
      - models/devices.md
      - models/floor_field.md
      - models/terrain.md
      - models/force.md
      - models/meso.md
      - models/hex.md
      - architecture.md
