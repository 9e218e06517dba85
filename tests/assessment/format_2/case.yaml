conventions: {feedback: plus}
parameters: [a, {b: positive}]
system: {A: "[0 1; -a -b]", B: "[0; 1]", C: "[1 0]"}
derive: [stability, {response: {u: exp(-t)}}, {place-poles: {poles: [-1+j, -1-j]}}]
vary: {draw: {a: 1..9, b: [2, 3]}, disguise: true}
