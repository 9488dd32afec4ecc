site_name: nrng
site_description: Fast random variates of any distribution, with the same bits on CPU and GPU
use_directory_urls: false  # so that the site also works when it is opened from a folder
hooks: [scripts/reference.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Manual:
      - Moving to nrng: migrating.md
      - The samplers: samplers.md
      - Your own distributions: distributions.md
      - Simulations: simulations.md
      - Studies: studies.md
      - What a trial may use: trials.md
      - Kernels and workers: workers.md
      - GPU: gpu.md
      - Reproducibility: reproducibility.md
      - Installing: installing.md
      - Performance: performance.md
      - All benchmarks: benchmarks.md
      - Statistical quality: quality.md
      - Glossary: glossary.md
      - Bibliography: bibliography.md
      - Changes: changes.md
  - Reference:
      - reference/generator.md
      - reference/numbers.md
      - reference/counts.md
      - reference/vectors.md
      - reference/shapes.md
      - reference/selection.md
      - reference/graphs.md
      - reference/distributions.md
      - reference/simulations.md
      - reference/streams.md
      - reference/random.md
      - reference/dask.md
  - For maintainers:
      - Contributing: contributing.md
      - Architecture: architecture.md
      - Stored formats: formats.md
      - From a function to a table: fitting.md
