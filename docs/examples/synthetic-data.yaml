# synthetic.csv shuffles each column of real.csv on its own: every column is right, and their dependence is lost.
format_version: 1
comparisons:
  - name: whole table
    files: [real.csv, synthetic.csv]
    scale_columns: true
  - name: body mass alone
    files: [real.csv, synthetic.csv]
    columns: [body_mass_g]
methods:
  - omnibus
  - {method: friedman-rafsky, graph: {name: mst, k: 3}}
explain: true
seed: 0
