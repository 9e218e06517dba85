title: The margins of a servo
system: {T: 20/(s (s + 1)(s + 5))}
derive:
  - frequency-response: {at: 1}
