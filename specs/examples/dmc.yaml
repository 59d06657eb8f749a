# The diffusion model for conflict tasks, in dRiftDM's parameter names. Times are seconds.
firstpass: 1
model: dmc
factors:
  Cond: [comp, incomp]
responses: [corr, err]

parameters:
  muc: { value: 4, range: [1, 9] }
  b: { value: 0.6, range: [0.2, 1] }
  non_dec: { value: 0.3, range: [0.15, 0.5] }
  sd_non_dec: { value: 0.02, range: [0.005, 0.08] }
  tau: { value: 0.04, range: [0.02, 0.25] }
  a: 2
  A: { value: 0.1, range: [0.01, 0.3] }
  alpha: { value: 4, range: [2, 8] }

# As in dRiftDM, the density is conditional on a response within the horizon, and has a floor.
observation: { horizon: 1.5, conditional: true, floor: 1.0e-8 }

data:
  files: flanker.csv # simulated
  columns: { subject: ID, rt: RT, response: Error, Cond: Cond }
  unit: s
  responses: { corr: 0, err: 1 }
