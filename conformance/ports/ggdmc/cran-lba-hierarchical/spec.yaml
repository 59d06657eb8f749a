# The model and priors of analysis.R.
firstpass: 1
model: lba
factors: { S: [s1, s2] }
responses: [r1, r2]
correct: { by: S, levels: { s1: r1, s2: r2 } }
parameters:
  A:
    population:
      name: tnorm
      lower: 0
      location: { name: tnorm, mean: 0.9, sd: 0.5, lower: 0 }
      scale: { name: gamma, shape: 4, scale: 0.05 }
  B:
    population:
      name: tnorm
      lower: 0
      location: { name: tnorm, mean: 0.7, sd: 0.5, lower: 0 }
      scale: { name: gamma, shape: 4, scale: 0.05 }
  t0:
    population:
      name: tnorm
      lower: 0
      location: { name: tnorm, mean: 0.18, sd: 0.15, lower: 0 }
      scale: { name: gamma, shape: 4, scale: 0.015 }
  mean_v:
    by: M
    levels:
      "true":
        population:
          name: norm
          location: { name: norm, mean: 2.5, sd: 1 }
          scale: { name: gamma, shape: 4, scale: 0.1 }
      "false":
        population:
          name: norm
          location: { name: norm, mean: 1.2, sd: 1 }
          scale: { name: gamma, shape: 4, scale: 0.1 }
data: { files: data.csv, columns: { subject: s, rt: RT, response: R } }
