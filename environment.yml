# conda env create -f environment.yml && conda activate hydratelib && pip install --no-deps -e .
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
  - mypy>=1.11
  - nbconvert>=7.16
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pytest>=8.3
  - ruff>=0.6
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - build>=1.2
      - coolprop>=7.0
      - editables>=0.5
      - hatchling>=1.27
      - import-linter>=2.1
      - pandas-stubs>=2.2
      - playwright>=1.45
      - python-calamine>=0.3
      - scipy-stubs>=1.15
      - teqp>=0.22
      - thermo>=0.4
      - xlwt>=1.3
