model: lba
factors: { S: [left, right] }
responses: [left, right]
correct: { by: S, levels: { left: left, right: right } }
parameters:
  A: 0.5
  B: { value: 0.6 }
  t0: { value: 0.15, range: [0, minRt] }
  mean_v: { by: M, levels: { true: { value: 2.2 }, false: { value: 0.6 } } }
observation: { floor: 1.0e-10 }
data: { files: trials.csv, columns: { subject: id, rt: ms, response: key }, unit: ms, responses: { left: f, right: j } }
