parameters: {a: 20}
system: {A: a}
derive: [cayley-hamilton]
student: Cy Example
