# The shrinking spotlight model, in dRiftDM's parameter names. Times are seconds.
firstpass: 1
model: ssp
factors:
  Cond: [comp, incomp]
responses: [corr, err]

parameters:
  b: { value: 0.6, range: [0.15, 1.2] }
  non_dec: { value: 0.3, range: [0.15, 0.6] }
  range_non_dec: { value: 0.15, range: [0.01, 0.3] }
  p: { value: 3.3, range: [1, 8] }
  sd_0: { value: 1.2, range: [0.5, 3.2] }
  r: 10

# A small share of lapses keeps a response that is faster than every non-decision time from ruling a fit out.
observation: { horizon: 1.5, lapse: { share: 0.005 } }

data:
  files: flanker.csv # simulated
  columns: { subject: ID, rt: RT, response: Error, Cond: Cond }
  unit: s
  responses: { corr: 0, err: 1 }
