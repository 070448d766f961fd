site_name: balancing
use_directory_urls: false  # so that site/index.html opens without a server
theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
extra_css: [style.css]
markdown_extensions:
  - toc:
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]
nav:
  - Start:
      - Welcome and install: index.md
      - Tutorial: start/tutorial.md
      - start/glossary.md
  - Guides:
      - guides/app.md
      - guides/remedies.md
      - guides/network.md
      - guides/your-data.md
      - guides/teaching.md
      - guides/hosting.md
      - guides/python.md
      - "Example: a graph": examples/graph.md
      - "Example: a trade table": examples/trade-table.md
      - "Example: transport": examples/transport.md
      - "Example: a contact map": examples/contact-map.md
  - Reference:
      - api.md
      - reference/command-line.md
      - reference/formats.md
      - reference/url-parameters.md
      - reference/files.md
      - reference/gallery.md
      - reference/limits.md
  - Background:
      - background/methods.md
      - background/spectrum.md
      - background/communities.md
      - background/paper.md
  - Benchmarks:
      - benchmarks.md
  - Develop:
      - develop/architecture.md
      - develop/test-data.md
