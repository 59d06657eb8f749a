# The seven-parameter diffusion model for the lexical decisions of Wagenmakers, Ratcliff, Gomez and McKoon (2008).
# Pass the data as a CSV file. In R: write.csv(rtdists::speed_acc, "speed-acc.csv")
firstpass: 1
model: ddm
factors:
  condition: [speed, accuracy]
  stim_cat: [word, nonword]
responses: [word, nonword]
correct: { by: stim_cat, levels: { word: word, nonword: nonword } }

parameters:
  a: { by: condition, range: [0.3, 5] }
  v: { by: stim_cat, range: [-10, 10], levels: { word: { value: 2 }, nonword: { value: -2 } } }
  t0: { range: [0.05, minRt] }
  z: { value: 0.5, range: [0.35, 0.65] }
  sz: { value: 0.1, range: [0, 0.69] }
  sv: { value: 1, range: [0, 5] }
  st0: { value: 0.1, range: [0, 0.6] }

data:
  columns: { subject: id }
  unit: s
  filter: censor == "FALSE"
