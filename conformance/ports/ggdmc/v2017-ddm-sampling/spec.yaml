# The model and priors of analysis.R. The upper boundary is r2, and v points to the correct response.
firstpass: 1
model: { name: ddm, start: relative }
factors: { S: [s1, s2] }
responses: [r2, r1]
correct: { by: S, levels: { s1: r1, s2: r2 } }
parameters:
  a: { prior: { name: tnorm, mean: 1.5, sd: 1, lower: 0, upper: 5 } }
  v: { prior: { name: tnorm, mean: 1, sd: 2, lower: -5, upper: 7 } }
  z: { prior: { name: beta, shape1: 2, shape2: 2 } }
  t0: { prior: { name: tnorm, mean: 0.2, sd: 0.2, lower: 0, upper: 1 } }
inputs:
  v: { by: S, levels: { s1: -v, s2: v } }
data: { files: data.csv, columns: { rt: RT, response: R } }
