# The LBA for the lexical decisions of Wagenmakers, Ratcliff, Gomez and McKoon (2008).
# Write the trials in R: write.csv(rtdists::speed_acc, "speed-acc.csv")
firstpass: 1
model: lba
factors:
  condition: [speed, accuracy]
  stim_cat: [word, nonword]
responses: [word, nonword]
correct: { by: stim_cat, levels: { word: word, nonword: nonword } }

parameters:
  A: { range: [0.01, 5] }
  B: { by: condition, range: [0.01, 5] }
  t0: { range: [0, minRt] }
  v: { by: stim_cat, range: [-5, 10] }
  v_mismatch: { range: [-5, 10] }
inputs:
  mean_v: { by: M, levels: { "true": v, "false": v_mismatch } }

data:
  columns: { subject: id }
  filter: censor == FALSE
