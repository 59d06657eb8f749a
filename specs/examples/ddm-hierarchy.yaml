# A hierarchical diffusion model: firstpass sample ddm-hierarchy.yaml
firstpass: 1
model: ddm
responses: [correct, error]

# `location` and `scale` are the priors of each population's mean and sd. The means and sds given beside them are those
# that the subjects were simulated from; sampling does not use them.
parameters:
  a:
    population:
      name: tnorm
      lower: 0
      mean: 1.3
      sd: 0.2
      location: { name: tnorm, mean: 1.5, sd: 1, lower: 0 }
      scale: { name: gamma, shape: 2, scale: 0.15 }
  v:
    population:
      name: norm
      mean: 1.5
      sd: 0.4
      location: { name: norm, mean: 1, sd: 2 }
      scale: { name: gamma, shape: 2, scale: 0.3 }
  t0:
    population:
      name: tnorm
      lower: 0
      mean: 0.3
      sd: 0.04
      location: { name: tnorm, mean: 0.3, sd: 0.2, lower: 0 }
      scale: { name: gamma, shape: 2, scale: 0.03 }

data:
  files: ddm-hierarchy.csv # firstpass simulate ddm-hierarchy.yaml
simulate: { subjects: 6, trials: 80, from: population, digits: 3 }
