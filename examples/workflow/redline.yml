# Gates a pull request that changes rules. Copy it to .github/workflows/.
# It has not been run on GitHub: only its `tariff` commands are tested.
name: Redline
on: pull_request
permissions:
  contents: read
jobs:
  redline:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2 # The merge commit, and the base as its first parent.
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # In a rulebook's own repository, give the path or git address of your copy of tariff.
      - run: pip install .
      - run: tariff fmt --check rules
      - run: tariff test
      - if: ${{ !cancelled() }}
        run: tariff diff --since HEAD^ --strict --markdown >> "$GITHUB_STEP_SUMMARY"
