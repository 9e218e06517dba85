parameters: {a: 13}
system: {A: a}
derive: [cayley-hamilton]
student: Bo Example
