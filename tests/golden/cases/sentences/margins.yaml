# The closed loop is stable exactly for 0 < K < 8.
parameters: {K: positive}
system: {T: K/(s+1)^3}
derive: [frequency-response]
---
# The answer first says that the closed loop is unstable. The Nyquist plot stays in its frame.
system: {T: 5*exp(-s)/s}
derive: [{frequency-response: {at: 1}}]
---
# The phase is -225°, as in the plot, and its principal value is 135°.
system: {T: -2/(s+1)}
derive: [{frequency-response: {at: 1}}]
---
# The phase margin is 180° + 166.47° - 360° = -13.53°.
system: {T: (50s+25)/((s+6)(s^2-4s+28))}
derive: [frequency-response]
---
# The Bode plot has asymptotes, and no crossover frequency.
system: {T: -1/(s+1)}
derive: [frequency-response]
---
# The Bode plot of a constant has no asymptotes, and its Nyquist plot has no arrow.
system: {T: 3}
derive: [frequency-response]
---
# At the gain margin the closed loop is ill-posed. The Bode plot marks no crossover frequency.
system: {T: (1-s)/(2(s+1))}
derive: [frequency-response]
---
# The phase margin is exactly 90°. The Bode plot marks only the gain crossover frequency.
system: {T: 1/s}
derive: [frequency-response]
---
# The Bode plot marks only the phase crossover frequency.
system: {T: 1/(2(s+1)^3)}
derive: [frequency-response]
---
# The Bode plot marks one frequency for both margins.
system: {T: 6/(s(s+1)(s+2))}
derive: [frequency-response]
---
# The Bode plot marks two crossover frequencies.
system: {T: 2/(s(s+1)(s+2))}
derive: [frequency-response]
---
# The closed loop may be stable in other ranges of gain too.
system: {T: 0.25/(s(s+1))*(s^2+0.1s+1)/(s^2+0.02s+0.5)}
derive: [frequency-response]
---
# The closed loop is stable in only one range of gain.
system: {T: 20/(s(s+1)(s+5))}
derive: [frequency-response]
---
# The Nyquist plot leaves its frame.
system: {T: 2*exp(-5s)/(s^2+0.1s+900)}
derive: [frequency-response]
---
# The transfer function is even.
system: {T: 1/s^2}
derive: [frequency-response]
---
# At the gain margin the closed loop is ill-posed. A constant is not called an even function.
system: {T: -1/2}
derive: [frequency-response]
---
# At the gain margin the closed loop is well-posed.
system: {T: -1/(2s+4)}
derive: [frequency-response]
---
# With a dead time, the closed loop is well-posed at the gain margin.
system: {T: exp(-s)*(s+1)/(2s+4)}
derive: [frequency-response]
---
# A symbolic dead time keeps its name L.
parameters: {L: positive}
system: {T: exp(-L*s)/s}
derive: [frequency-response]
