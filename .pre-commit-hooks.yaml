# pre-commit never passes --locked to Cargo, so it builds these two with the newest dependencies,
# which may need the newest Rust.
- id: mcfc-check
  name: mcfc check
  description: Decide the properties of specs and test their expectations.
  entry: mcfc check --specs-only
  language: rust
  language_version: stable
  files: (?i)\.(mcf|toml)$
  require_serial: true
- id: mcfc-fmt
  name: mcfc fmt
  description: Put specs in the standard layout.
  entry: mcfc fmt --specs-only
  language: rust
  language_version: stable
  files: (?i)\.(mcf|toml)$
  require_serial: true

# These two install the Python package, which maturin builds with --locked (see pyproject.toml).
- id: mcfc-check-locked
  name: mcfc check
  description: Decide the properties of specs and test their expectations.
  entry: mcfc check --specs-only
  language: python
  language_version: python3
  files: (?i)\.(mcf|toml)$
  require_serial: true
- id: mcfc-fmt-locked
  name: mcfc fmt
  description: Put specs in the standard layout.
  entry: mcfc fmt --specs-only
  language: python
  language_version: python3
  files: (?i)\.(mcf|toml)$
  require_serial: true

# These two run the `mcfc` that is installed.
- id: mcfc-check-system
  name: mcfc check
  description: Decide the properties of specs and test their expectations.
  entry: mcfc check --specs-only
  language: system
  files: (?i)\.(mcf|toml)$
  require_serial: true
- id: mcfc-fmt-system
  name: mcfc fmt
  description: Put specs in the standard layout.
  entry: mcfc fmt --specs-only
  language: system
  files: (?i)\.(mcf|toml)$
  require_serial: true
