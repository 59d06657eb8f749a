# Ported from analysis.R (dRiftDM).
# dRiftDM solves on a grid (dt = 0.0075, dx = 0.02); firstpass gives the limit of ever finer grids, so the last
# digits differ.
# dRiftDM's kfe solver stops at 99.9% of the mass, so a very slow trial gets only the floor (a cost of 18.4).
# firstpass keeps the tail.
firstpass: 1
model:
  name: dmc
  congruency: false
  start: beta
  nonDecision: normal
  pulseShift: 0.001
factors:
  Cond: [comp, incomp]
responses: [corr, err]
parameters:
  muc: {value: 2, range: [0.5, 9]}
  b: {value: 0.6, range: [0.15, 1.2]}
  non_dec: {value: 0.3, range: [0.15, 0.6]}
  sd_non_dec: {value: 0.02, range: [0.0075, 0.1]}
  tau: {value: 0.04, range: [0.015, 0.25]}
  a: 2
  A: {value: 0.1, range: [0.005, 0.3]}
  alpha: {value: 4, range: [2, 8]}
  sigma: 1
  peak_l: (a - 1) * tau
inputs:
  A: {by: [Cond], levels: {comp: A, incomp: -A}}
observation:
  horizon: 4.005
  conditional: true
  floor: 1.0e-8
data:
  columns: {subject: ID, rt: RT, response: Error, Cond: Cond}
  unit: s
  coding: response
  responses: {corr: "0", err: "1"}
  files: [ported-trials.csv]
cost: neg_log_like
fit:
  by: pooled
