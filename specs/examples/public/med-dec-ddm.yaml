# The diffusion model with drift variability for the medical decisions of Trueblood and others (2018).
# Write the trials in R: write.csv(fddm::med_dec, "med-dec.csv")
firstpass: 1
model: ddm
factors:
  classification: [blast, non-blast]
responses: [blast, non-blast]
correct: { by: classification, levels: { blast: blast, non-blast: non-blast } }

parameters:
  v: { by: classification, range: [-10, 10] }
  a: { range: [0.3, 6] }
  t0: { range: [0, minRt] }
  z: { range: [0.05, 0.95] }
  sv: { range: [0, 6] }

data:
  columns: { subject: [group, id] }
  filter: rt >= 0
