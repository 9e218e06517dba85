parameters: {a: 43}
system: {A: a}
derive: [cayley-hamilton]
student: Ada Przykład 1001 4,5
