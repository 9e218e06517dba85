parameters: [a]
system: {A: a}
derive: [cayley-hamilton]
vary: {draw: {a: 1..99}}
