# A GitHub Actions workflow that rebuilds a flood report on every push and publishes it to Pages.
# Copy it to .github/workflows/. It expects this project at the repository's root, or change
# HYDROFREQ to where you keep it, and STATIONS to your own files.
name: Flood report

on:
  push:
    branches: [main]

permissions:
  contents: read
  pages: write
  id-token: write

env:
  HYDROFREQ: .
  STATIONS: data/sinaloa.csv data/papaloapan.csv

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install "./$HYDROFREQ"
      - run: bash "$HYDROFREQ/examples/batch.sh" site $STATIONS
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v5
