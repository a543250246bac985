# This environment holds the libraries that pedca needs, and `make pins` writes it. With `--use-conda`, the workflow's
# jobs run in it. To work in it yourself, create it and then run `pip install --no-deps .` in pedca's checkout.
name: pedca
channels: [conda-forge]
dependencies:
  - python=3.11
  - ffmpeg
  - pip
  - pip:
      - cma==4.6.0
      - contourpy==1.3.3 ; python_full_version < '3.12'
      - contourpy==1.4.0 ; python_full_version >= '3.12'
      - ezdxf==1.4.5
      - flask==3.1.3
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - ifcopenshell==0.9.0.post1
      - imageio-ffmpeg==0.8.2
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6 ; python_full_version < '3.12'
      - numpy==2.5.5 ; python_full_version >= '3.12'
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - pyproj==3.7.2 ; python_full_version < '3.12'
      - pyproj==3.8.0 ; python_full_version >= '3.12'
      - pyyaml==6.0.5
      - rasterio==1.4.4 ; python_full_version < '3.12'
      - rasterio==1.5.2 ; python_full_version >= '3.12'
      - rich==15.0.0
      - scikit-learn==1.9.1 ; python_full_version < '3.12'
      - scikit-learn==1.10.0 ; python_full_version >= '3.12'
      - scipy==1.17.1 ; python_full_version < '3.12'
      - scipy==1.18.1 ; python_full_version >= '3.12'
      - seaborn==0.13.2
      - shapely==2.2.0
      - snakemake==9.27.2
      - typer==0.29.5
      - typst==0.15.2
      - xarray==2026.9.0 ; python_full_version < '3.12'
      - xarray==2026.12.0 ; python_full_version >= '3.12'
