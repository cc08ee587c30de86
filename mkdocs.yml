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
  - Guide:
      - Your first report: guide/first-report.md
      - Design floods: guide/design-floods.md
      - Reading a record: guide/reading.md
      - Tests and trends: guide/trends.md
      - Bulletin 17C: guide/bulletin17c.md
      - Partial duration series: guide/partial-duration.md
      - Mixed populations: guide/mixed-populations.md
      - Low flows: guide/low-flows.md
      - Short records and ungauged sites: guide/regional.md
      - Joint probability: guide/joint-probability.md
      - IDF curves and hyetographs: guide/rainfall.md
      - Many stations, and grids: guide/many-stations.md
      - Reports: guide/reports.md
      - Choosing a method: guide/choosing.md
      - Coming from another program: guide/coming-from.md
  - Worked examples:
      - A spillway's inflow: guide/spillway.md
      - A culvert's storm: guide/culvert.md
      - A region's yearly update: guide/yearly-update.md
  - Reference:
      - Commands: reference/commands.md
      - Tables: reference/tables.md
      - Agencies' formats: reference/formats.md
      - Series and years: reference/series.md
      - Other inputs: reference/other-inputs.md
      - PeakFQ files: reference/peakfq.md
      - Grids: reference/grids.md
      - Output: reference/output.md
      - JSON and CSV fields: reference/fields.md
      - Warning codes: reference/warnings.md
      - Python: reference/python.md
      - Glossary: reference/glossary.md
  - Methods and evidence:
      - The default answer: methods/average.md
      - Bayesian fits: methods/bayes.md
      - Single fits: methods/single-fits.md
      - Low flows: methods/low-flows.md
      - Mixed populations: methods/mixed-populations.md
      - Bulletin 17C: methods/bulletin17c.md
      - Partial duration series: methods/partial-duration.md
      - Counts of floods: methods/counts.md
      - Design hydrographs: methods/hydrographs.md
      - Tests and nonstationary fits: methods/trends.md
      - Networks: methods/network.md
      - The index-flood method: methods/pooling.md
      - Pairs of stations: methods/pairs.md
      - Rainfall: methods/rainfall.md
      - Simulation studies: methods/simulation.md
      - Differences from the thesis: methods/thesis.md
      - Speed and memory: methods/speed.md
      - References: methods/references.md
  - For contributors:
      - Architecture: architecture.md
