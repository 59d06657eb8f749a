# The model and priors of analysis.R.
firstpass: 1
model: lba
factors: { S: [s1, s2] }
responses: [r1, r2]
correct: { by: S, levels: { s1: r1, s2: r2 } }
parameters:
  A: { prior: { name: tnorm, mean: 1, sd: 0.5, lower: 0 } }
  B: { prior: { name: tnorm, mean: 1, sd: 0.5, lower: 0 } }
  t0: { prior: { name: unif, lower: 0.05, upper: 0.6 } }
  mean_v:
    by: M
    levels:
      "true": { prior: { name: norm, mean: 2, sd: 2 } }
      "false": { prior: { name: norm, mean: 1, sd: 2 } }
data: { files: data.csv, columns: { rt: RT, response: R } }
