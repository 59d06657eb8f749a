# A diffusion model for the brightness judgements of Ratcliff and Rouder (1998), fitted to each instruction apart.
# Pass the data as a CSV file. In R: write.csv(rtdists::rr98, "rr98.csv")
firstpass: 1
model: ddm
factors:
  bin: [1, 2, 3, 4, 5]
responses: [light, dark]

parameters:
  a: { range: [0.3, 5] }
  t0: { range: [0.05, minRt] }
  sv: { value: 0.5, range: [0, 5] }
  sz: { value: 0.1, range: [0, 0.69] }
  z: { value: 0.5, range: [0.35, 0.65] }
  v: { by: bin, range: [-10, 10] }

data:
  columns: { subject: [id, instruction] }
  unit: s
  derive:
    bin: 1 + (strength > 10) + (strength > 13) + (strength > 16) + (strength > 19)
  filter: outlier == "FALSE"
