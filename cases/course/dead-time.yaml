title: A heater with a dead time
intro: >
  Water takes half a minute to flow from a heater to its sensor. The heater is switched on for two minutes.
system:
  T: 3*exp(-s/2)/(s + 1)
derive:
  - response: {u: step(t) - step(t - 2)}
