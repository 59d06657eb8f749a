# The LBA for the brightness judgements of Ratcliff and Rouder (1998), in five bins of brightness.
# Write the trials in R: write.csv(rtdists::rr98, "rr98.csv")
firstpass: 1
model: lba
factors:
  bin: [1, 2, 3, 4, 5]
responses: [dark, light]

# The two mean rates total 1, which sets the scale. Both accumulators have the same threshold.
parameters:
  v: { by: bin, range: [-10, 10] }
  A: { by: R, range: [0.001, 5] }
  t0: { range: [0, minRt] }
  gap: { range: [0.001, 5] }
  sd_v: { range: [0.01, 5] }
inputs:
  mean_v: { by: R, levels: { dark: v, light: 1 - v } }
  B: max(A.dark, A.light) + gap - A

data:
  columns: { subject: [id, instruction] }
  derive: { bin: 1 + (strength > 10) + (strength > 13) + (strength > 16) + (strength > 19) }
  filter: outlier == FALSE
