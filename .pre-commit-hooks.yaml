# pre-commit builds mcfc for the first two. The other two run the `mcfc` that is installed.
- id: mcfc-check
  name: mcfc check
  description: Decide the properties of specs and test their expectations.
  entry: mcfc check --specs-only
  language: rust
  files: (?i)\.(mcf|toml)$
  require_serial: true
- id: mcfc-fmt
  name: mcfc fmt
  description: Put specs in the standard layout.
  entry: mcfc fmt --specs-only
  language: rust
  files: (?i)\.(mcf|toml)$
  require_serial: true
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
