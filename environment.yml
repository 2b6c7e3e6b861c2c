# conda env create -f environment.yml && conda activate hydratelib && pip install --no-deps -e .
# This runs and edits the notebooks. For the tests or the site, add: pip install -e ".[test,site]"
name: hydratelib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - gsw>=3.6.19
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - pandas>=2.3
  - papermill>=2.6
  - scipy>=1.16
  - tqdm>=4.66
  - xlrd>=2.0.1
  - pip
  - pip:
      - coolprop>=8.0
      - python-calamine>=0.3
