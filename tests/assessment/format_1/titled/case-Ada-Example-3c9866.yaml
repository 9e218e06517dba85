parameters: {a: 4}
system: {A: a}
derive: [cayley-hamilton]
student: Ada Example
