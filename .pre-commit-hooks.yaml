# An edit in one file may break another, so both hooks check the whole project.
- id: ground-share
  name: ground-share
  description: Finds faults in Prolog code. Builds ground-share from this repository, which needs Rust.
  language: python
  entry: ground-share check --format concise
  files: \.(pl|plt|pro|prolog)$|ground-share\.toml$
  pass_filenames: false

- id: ground-share-system
  name: ground-share
  description: Finds faults in Prolog code, with the ground-share that is on the path.
  language: system
  entry: ground-share check --format concise
  files: \.(pl|plt|pro|prolog)$|ground-share\.toml$
  pass_filenames: false
