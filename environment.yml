# For conda and Binder. A test keeps it in step with pyproject.toml.
name: uncertainty-kit
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder reads only a version given with "="
  - ipykernel>=6.29
  - ipython>=8.12
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markdown-it-py>=3
  - matplotlib>=3.6
  - nbformat>=5.9
  - numpy>=1.26
  - pandas>=2.1
  - psutil>=5.9
  - rich>=13
  - scipy>=1.11.1
  - sympy>=1.12
  - voila>=0.5.8
  - xlrd>=2.0.1
  - xlsxwriter>=3.1
  - pip
  - pip:
      - jupyterlab-language-pack-fr-fr>=4.2
      - python-calamine>=0.3
      - .
