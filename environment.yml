# conda env create -f environment.yml && conda activate hydratelib
# make reproduce, make lab and make nbval then run in it. For the rest of the tests or the site, make uses .venv.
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
  - nbval>=0.11
  - numpy>=2.0
  - pandas>=2.3
  - papermill>=2.6
  - pytest>=8.3
  - python-calamine>=0.3
  - scipy>=1.16
  - tqdm>=4.66
  - xlrd>=2.0.1
  - pip
  - pip:
      - coolprop>=8.0
      - --editable .
