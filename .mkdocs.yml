site_name: matchgraph
site_dir: build/site
theme: readthedocs
nav:
  - Start:
      - index.md
      - tutorial.md
      - terms.md
  - Guides:
      - solving.md
      - allocations.md
      - rules.md
      - transport.md
      - points.md
      - studies.md
      - general.md
      - tours.md
      - re-solving.md
      - research.md
      - files.md
      - pictures.md
      - migration.md
      - cross-validation.md
      - deploying.md
  - Method:
      - method.md
      - algorithms.md
      - rounding.md
      - architecture.md
  - Reference:
      - performance.md
      - command-line.md
      - reference.md
validation:
  anchors: warn
  omitted_files: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options:
              warn_missing_types: false
              warn_unknown_params: false
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            filters: ["!^_"]
