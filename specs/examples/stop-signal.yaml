# The ex-Gaussian stop-signal race, with trigger and go failures. Times are seconds.
firstpass: 1
model: stop_signal
factors:
  SSD: [] # the stop-signal delays that occur in the data; Inf on go trials
responses: [correct, error]

parameters:
  mu:
    by: R
    levels: { correct: { value: 0.5 }, error: { value: 0.65 } }
  sigma: { value: 0.05 }
  tau: { value: 0.08 }
  muS: { value: 0.2 }
  sigmaS: { value: 0.03 }
  tauS: { value: 0.05 }
  tf: { value: 0.1 }
  gf: { value: 0.02 }

# A trial without a response counts in the likelihood.
data:
  timeouts: { deadline: .inf }

simulate:
  levels: { SSD: [Inf, 0.25] }
  trials: { Inf: 600, "0.25": 200 }
  staircase: { factor: SSD, step: 0.05 }
