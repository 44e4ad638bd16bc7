# This workflow has not run yet: it was only checked against the schema of GitHub's workflows.
# To publish, choose "GitHub Actions" as the source in the repository's Settings > Pages.
name: Tests and site

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11" }
          - os: windows-latest
            python: "3.12"
            chrome: C:\Program Files\Google\Chrome\Application\chrome.exe
          - os: macos-latest
            python: "3.13"
            chrome: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python start.py test
        env:
          # As on a user's computer: a test that needs LibreOffice or bubblewrap is skipped
          # without it, where under CI=true it fails.
          CI: "false"
          KIT_CHROMIUM: ${{ matrix.chrome }}

  site:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: |
          python start.py export site _site/en --language en
          python start.py export site _site/fr --language fr
          cp .github/pages/index.html _site/
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _site

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: [test, site]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
