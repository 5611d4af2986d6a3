- id: tariff-fmt
  name: tariff fmt
  description: Lay out rule files in the standard way.
  language: python
  entry: tariff fmt
  files: \.tariff$

- id: tariff-check
  name: tariff check
  description: Check every edition in the repository, since a change to one file can break another.
  language: python
  entry: tariff check
  args: [--rules, .]
  files: \.tariff$
  pass_filenames: false
