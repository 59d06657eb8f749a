# The diffusion decision model, with the drift by difficulty. The upper boundary is the correct response.
firstpass: 1
model: ddm
factors:
  difficulty: [easy, hard]
responses: [correct, error]

parameters:
  a: { value: 1.3 }
  v: { by: difficulty, levels: { easy: { value: 2.5 }, hard: { value: 1 } } }
  t0: { value: 0.3 }
  sv: { value: 0.8 }
  st0: { value: 0.12 }
