site_name: matchgraph
site_dir: build/site
theme: readthedocs
nav:
  - index.md
  - solving.md
  - allocations.md
  - rules.md
  - transport.md
  - points.md
  - studies.md
  - general.md
  - files.md
  - command-line.md
  - pictures.md
  - method.md
  - re-solving.md
  - tours.md
  - research.md
  - migration.md
  - cross-validation.md
  - deploying.md
  - performance.md
  - reference.md
  - architecture.md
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
