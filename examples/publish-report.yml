# A GitHub Actions workflow that rebuilds a flood report, says what has moved, and publishes it to
# Pages. Copy it to .github/workflows/. It expects this project at the repository's root, or change
# HYDROFREQ to where you keep it, and STATIONS to your own files.
#
# The run fails, and publishes nothing, if a design flood has moved by over 5% from those in BASELINE
# or a warning is not in ACCEPT. To accept new figures, commit the run's floods.json as BASELINE.
name: Flood report

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  HYDROFREQ: .
  STATIONS: data/sinaloa.csv data/papaloapan.csv
  BASELINE: accepted/floods.json
  ACCEPT: extrapolation short-record wide-limits single-fits-higher largest-unexplained poor-fit

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install "./$HYDROFREQ"
      - name: Fit the stations and compare
        run: |
          [ -f "$BASELINE" ] || unset BASELINE  # the first run has nothing to compare with
          bash "$HYDROFREQ/examples/batch.sh" site $STATIONS
      - name: Show what moved
        if: always() && hashFiles('site/changes.md') != ''
        run: cat site/changes.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-pages-artifact@v5
        if: always() && hashFiles('site/floods.json') != ''
        with:
          path: site

  publish:
    needs: check
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
