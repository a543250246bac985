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
  - Start: [getting-started.md, tutorial.md, editor.md, python.md]
  - Use: [scenarios.md, drawings.md, inputs.md, buildings.md, venues.md, studies.md, questions.md, results.md, surveys.md]
  - Trust: [validation.md, findings.md, limits.md, speed.md]
  - Models:
      - models/crowd.md
      - models/devices.md
      - models/floor_field.md
      - models/terrain.md
      - models/force.md
      - models/meso.md
      - models/hex.md
      - plugins.md
  - Reference: [keys.md, api.md, glossary.md, upgrading.md, architecture.md]
