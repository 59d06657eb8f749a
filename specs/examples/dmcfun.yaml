# A group fit as DMCfun's dmcFitDE makes it: the 1 ms walk with a beta start, fitted to quantiles and accuracy bins
# that are averaged over subjects. Parameters are in milliseconds, and search DMCfun's default ranges.
# The data are simulated. For a file with DMCfun's columns (Subject, Comp, RT in ms, Error), see dmcfun-group.yaml.
firstpass: 1
model: { name: dmcfun, spDist: 1 }
parameters:
  tau: { value: 60 }
  bnds: { value: 60 }

cost: { name: dmcfun_rmse, nCAF: 5, nDelta: 19 }
fit: { by: average }

data:
  files: flanker.csv
  columns: { subject: ID, rt: RT, response: Error, Cond: Cond }
  unit: s
  responses: { corr: 0, err: 1 }
  trim: [0.2, 1.2]
