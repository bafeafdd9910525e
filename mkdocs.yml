site_name: propsolve
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/site.py]
theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [tables, fenced_code, toc]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_toc_entry: false
            show_source: false
            show_labels: false
            show_bases: false
            show_if_no_docstring: true
            show_attribute_values: false
            merge_init_into_class: true
            members_order: source
            docstring_style: null
            show_overloads: false
            filters: ["!^_", "!^(advice_as_integer|as_expression)$"]
not_in_nav: /files/
nav:
  - index.md
  - Starting:
      - tutorial.md
      - cp-sat.md
      - migrating.md
      - recipes.md
  - Modelling:
      - modelling.md
      - data.md
      - scheduling.md
      - factories.md
      - routing.md
      - catalogue.md
  - Solving:
      - search.md
      - optimising.md
      - plans.md
      - explaining.md
      - watching.md
      - services.md
      - parallel.md
      - structure.md
  - Propagation:
      - consistency.md
      - propagators.md
      - learning.md
  - Files and commands:
      - command-line.md
      - xcsp3.md
      - minizinc.md
      - cpmpy.md
  - reference.md
  - The project:
      - performance.md
      - architecture.md
      - contributing.md
