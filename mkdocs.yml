site_name: hydrofreq
site_description: Flood-frequency analysis on the command line and in Python
theme:
  name: readthedocs
  highlightjs: false
extra_css:
  - tables.css
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start: index.md
  - A worked study: study.md
  - Design floods:
      - One station: fit.md
      - The default answer: average.md
      - Bayesian fits: bayes.md
      - Distributions and limits: methods.md
      - Choosing a method: choosing.md
      - Bulletin 17C: bulletin17c.md
      - Peaks over a threshold: pot.md
      - Durations and seasons: durations.md
      - Rainfall intensities: idf.md
  - The record:
      - Input tables: input.md
      - Agencies' formats: formats.md
      - Years and extremes: years.md
      - Testing a record: check.md
      - Trends and covariates: trend.md
      - Floods a year: counts.md
  - Many stations:
      - Regions: regions.md
      - Pairs: pair.md
      - Pooling: pool.md
      - Arrays and grids: grid.md
  - Results:
      - Reports: reports.md
      - Output: output.md
      - Warning codes: warnings.md
      - Python: python.md
  - Reference:
      - Commands: commands.md
      - Simulation: simulate.md
      - Validation and speed: validation.md
      - Architecture: architecture.md
      - References: references.md
