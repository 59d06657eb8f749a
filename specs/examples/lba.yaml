# The linear ballistic accumulator for a two-choice task. Times are seconds.
firstpass: 1
model: lba
factors:
  S: [left, right]
responses: [left, right]
correct: { by: S, levels: { left: left, right: right } }

parameters:
  A: { value: 0.75 }
  B: { value: 0.6 } # the threshold is A + B
  t0: { value: 0.2 }
  mean_v:
    by: M # whether the accumulator's response is the correct one
    levels: { "true": { value: 2.5 }, "false": { value: 1.2 } }
  sd_v: 1 # sets the scale of the evidence

simulate: { trials: 250 }
