# The full diffusion model for the lexical decisions of Wagenmakers, Ratcliff, Gomez and McKoon (2008).
# Write the trials in R: write.csv(rtdists::speed_acc, "speed-acc.csv")
firstpass: 1
model: ddm
factors:
  condition: [speed, accuracy]
  stim_cat: [word, nonword]
responses: [word, nonword]
correct: { by: stim_cat, levels: { word: word, nonword: nonword } }

parameters:
  a: { by: condition, range: [0.3, 5] }
  v: { by: stim_cat, range: [-10, 10] }
  t0: { range: [0.05, minRt] }
  z: { range: [0.35, 0.65] }
  sz: { range: [0, 0.69] }
  sv: { range: [0, 5] }
  st0: { range: [0, 0.6] }

data:
  columns: { subject: id }
  filter: censor == FALSE
