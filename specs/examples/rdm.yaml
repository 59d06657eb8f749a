# Racing diffusion for a three-choice task. Times are seconds.
firstpass: 1
model: rdm
factors:
  S: [red, green, blue]
responses: [red, green, blue]
correct: { by: S, levels: { red: red, green: green, blue: blue } }

parameters:
  v:
    by: M # whether the accumulator's response is the correct one
    levels: { "true": { value: 3 }, "false": { value: 0.8 } }
  B: { value: 1.4 }
  t0: { value: 0.2 }

simulate: { trials: 150 }
