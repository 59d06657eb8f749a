# The censored shifted Wald model as two racing accumulators, with the drift by difficulty.
firstpass: 1
model: { name: cswald, version: crisk }
factors:
  difficulty: [easy, hard]
responses: [correct, error]

parameters:
  drift: { by: difficulty, levels: { easy: { value: 3 }, hard: { value: 1.5 } } }
  bound: { value: 1.5 }
  ndt: { value: 0.3 }
