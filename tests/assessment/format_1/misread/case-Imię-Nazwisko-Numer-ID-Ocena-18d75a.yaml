parameters: {a: 45}
system: {A: a}
derive: [cayley-hamilton]
student: Imię Nazwisko Numer ID Ocena
