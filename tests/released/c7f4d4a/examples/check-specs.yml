# Keeps a folder of specs valid. Copy to .github/workflows/, and fill in MCFC_REPOSITORY below.
name: specs

on: [push, pull_request]

permissions:
  contents: read

env:
  # The Git URL that mcfc is installed from. It is written here because a pull request from a fork
  # gets none of the repository's variables.
  MCFC_REPOSITORY: https://example.org/mcfc.git

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Install mcfc
        run: cargo install --locked --git "$MCFC_REPOSITORY" mcfc
      # The first ten errors and ten warnings appear on their lines in the pull request.
      - name: Check the specs
        id: check
        run: mcfc check specs/ --deny-warnings --format github
      # The summary of the run has them all. The indent keeps a spec's text from being Markdown.
      - name: List every problem
        if: failure() && steps.check.outcome == 'failure'
        run: mcfc check specs/ --deny-warnings 2>&1 | sed 's/^/    /' >> "$GITHUB_STEP_SUMMARY"
      - name: Check the layout
        if: success() || steps.check.outcome == 'failure'
        run: mcfc fmt --check specs/
