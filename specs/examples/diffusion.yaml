# Leaky integration towards a bound that collapses. Every name but t, x and the factors is a parameter.
firstpass: 1
model:
  name: diffusion
  drift: v - leak * x
  bound: { shape: hyperbolic }
  nonDecision: { normal: [t0, sd0], range: [0, Inf] }
factors:
  Cond: [comp, incomp]

parameters:
  v: { by: Cond, value: 3, range: [0, 10] }
  leak: 2
  b0: { value: 0.7, range: [0.2, 2] }
  kappa: { value: 0.3, range: [0, 0.9] }
  t05: 0.3
  t0: { value: 0.3, range: [0.1, 0.5] }
  sd0: { value: 0.03, range: [0.005, 0.1] }

data:
  files: flanker.csv # simulated
  columns: { subject: ID, rt: RT, response: Error, Cond: Cond }
  unit: s
  responses: { corr: 0, err: 1 }
