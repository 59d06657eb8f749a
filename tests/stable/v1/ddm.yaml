firstpass: 1
title: A diffusion model with every kind of parameter
model: ddm
factors:
  S: [left, right]
responses: [left, right]
correct: { by: S, levels: { left: left, right: right } }
parameters:
  a: { value: 1.3, range: [0.5, 3], prior: { name: gamma, shape: 4, scale: 0.3 } }
  v: { by: S, value: 1.5, range: [0, 6], levels: { right: -v.left } }
  mean_t0: { value: 0.33, range: [0.06, 0.6] }
  st0: 0.1
  sv: { value: 0.5, fixed: true }
inputs:
  t0: mean_t0 - st0 / 2
observation: { horizon: 4, lapse: { share: 0.01 } }
data:
  files: trials.csv # simulated
  columns: { subject: id, rt: ms, response: key }
  unit: ms
  responses: { left: f, right: j }
solver: { tolerance: 1.0e-6 }
fit: { by: subject, optimizer: auto }
sample: { ess: 400, keep: 200, predictive: 10 }
simulate: { subjects: 2, trials: 40, digits: 1 }
seed: 5
