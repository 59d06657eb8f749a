# A diffusion model with drift variability for the judgements of blood cells of Trueblood et al. (2018).
# Pass the data as a CSV file. In R: write.csv(fddm::med_dec, "med-dec.csv")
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
  z: { value: 0.5, range: [0.05, 0.95] }
  sv: { value: 1, range: [0, 6] }

data:
  columns: { subject: [group, id] }
  unit: s
  filter: rt >= 0
