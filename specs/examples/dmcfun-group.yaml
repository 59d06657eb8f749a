# DMCfun's default group fit, for a file laid out like its flankerData and simonData:
#   firstpass fit specs/examples/dmcfun-group.yaml trials.csv
firstpass: 1
model:
  name: dmcfun
  spDist: 1
  congruency: { factor: Comp }

cost: dmcfun_rmse
fit: { by: average }

data:
  columns: { subject: Subject, rt: RT, response: Error, Comp: Comp }
  unit: ms
  responses: { corr: 0, err: 1 }
  trim: [0.2, 1.2]
