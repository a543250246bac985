# In the checkout: conda env create --file environment.yml
name: pedca
channels: [conda-forge]
dependencies:
  - python=3.11
  - ffmpeg
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev]
