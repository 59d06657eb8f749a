# The log-normal race, with responses coded as correct or error. Times are seconds.
firstpass: 1
model: lnr
responses: [correct, error]

parameters:
  meanlog:
    by: R
    levels: { correct: { value: -1 }, error: { value: -0.3 } }
  sdlog: { value: 0.5 }
  t0: { value: 0.2 }

simulate: { trials: 500 }
