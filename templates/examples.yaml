# What `cayley analyses NAME` shows.
state-model: |
  system: {equations: ["y'' + 3y' + 2y = u"]}
  derive: [state-model]
equilibria: |
  system: {equations: ["θ'' + θ' + sin(θ) = u"], inputs: [u], outputs: [θ]}
  derive:
    - equilibria: {u: 0}
linearise: |
  system: {equations: ["θ'' + θ' + sin(θ) = u"], inputs: [u], outputs: [θ]}
  derive:
    - linearise: {at: {θ: pi, "θ'": 0, u: 0}}
realisation: |
  system: {T: "[1/(s+1), 1/(s+2); 0, 2/(s+1)]"}
  derive: [realisation]
markov-parameters: |
  derive:
    - markov-parameters: {sequence: [1, 1, 2, 3, 5, 8]}
discretise: |
  system: {A: "[0 1; 0 0]", B: "[0; 1]"}
  derive:
    - discretise: {period: 0.1}
eigenvalues: |
  system: {A: "[0 1; -2 -3]"}
  derive: [eigenvalues]
linear-equations: |
  system: {A: "[1 0; 1 1; 1 2]"}
  derive:
    - linear-equations: {b: [1, 2, 2]}
jordan-form: |
  system: {A: "[3 1; -1 1]"}
  derive: [jordan-form]
smith-form: |
  system: {P: "[s, 1; 0, s]"}
  derive: [smith-form]
cyclicity: |
  system: {A: "[1 0 0; 0 1 0; 0 0 2]"}
  derive: [cyclicity]
matrix-power: |
  system: {A: "[0 1; -2 -3]"}
  derive:
    - matrix-power: {power: k}
exponential: |
  system: {A: "[0 1; -2 -3]"}
  derive: [exponential]
matrix-function: |
  system: {A: "[5 4; 4 5]"}
  derive:
    - matrix-function: {f: sqrt(s)}
response: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - response: {x0: [1, 0], u: step}
transition-matrix: |
  system: {A: "[0 t; 0 0]"}
  derive: [transition-matrix]
frequency-response: |
  system: {T: 20/(s (s + 1)(s + 5))}
  derive:
    - frequency-response: {at: 1}
response-2d: |
  system: {time: continuous-discrete, A: "[0 1; 0 0]", B: "[1 0; 0 2]", C: "[0; 1]"}
  derive:
    - response-2d: {x1: [1, 0], x2: [1, 0], u: 1, steps: 2}
stability: |
  parameters: [a]
  system: {P: s^3 + 3s^2 + 2s + a}
  derive: [stability]
lyapunov: |
  system: {A: "[0 1; -2 -3]"}
  derive: [lyapunov]
norms: |
  system: {T: 1/(s^2 + s + 1)}
  derive: [norms]
controllability: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive: [controllability]
observability: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive: [observability]
gramian: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - gramian: {of: observability}
steer: |
  system: {A: "[0 1; 0 0]", B: "[0; 1]"}
  derive:
    - steer: {from: [1, 0], to: [0, 0], time: 2}
initial-state: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - initial-state: {y: 3exp(-t) - exp(-2t)}
kalman-decomposition: |
  system: {A: "[1 0; 0 2]", B: "[1; 1]", C: "[1 0]"}
  derive: [kalman-decomposition]
change-basis: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - change-basis: {P: "[1 1; -1 -2]"}
controllable-form: |
  system: {A: "[1 0; 0 2]", B: "[1; 1]"}
  derive: [controllable-form]
observable-form: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive: [observable-form]
transfer-matrix: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive: [transfer-matrix]
poles-zeros: |
  system: {T: "[1/(s+1), 1/(s+2); 0, 2/(s+1)]"}
  derive:
    - poles-zeros: {directions: true}
mcmillan-form: |
  system: {T: "[1/(s+1), 1/(s+2); 0, 2/(s+1)]"}
  derive: [mcmillan-form]
coprime-fraction: |
  system: {T: "[1/(s+1), 1/(s+2); 0, 2/(s+1)]"}
  derive:
    - coprime-fraction: {side: left}
normality: |
  system: {T: "[1/(s+1), 1/(s+2); 0, 2/(s+1)]"}
  derive: [normality]
place-poles: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - place-poles: {poles: [-3, -4], tracking: gain}
lqr: |
  system: {A: "[0 1; 0 0]", B: "[0; 1]"}
  derive:
    - lqr: {Q: "[1 0; 0 2]", R: 1}
observer: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - observer: {poles: [-5, -5]}
close-loop: |
  system: {A: "[0 1; -2 -3]", B: "[0; 1]", C: "[1 0]"}
  derive:
    - close-loop: {K: [10, 4], L: [7, 2]}
cyclic-feedback: |
  system: {A: "[1 0; 0 1]", B: "[1 0; 0 1]"}
  derive: [cyclic-feedback]
normalising-feedback: |
  system: {A: "[1 0; 0 1]", B: "[1 0; 0 1]", C: "[1 0; 0 1]"}
  derive: [normalising-feedback]
cayley-hamilton: |
  system: {A: "[0 1; -2 -3]"}
  derive: [cayley-hamilton]
cayley-hamilton-pencil: |
  system: {E: "[1 0; 0 0]", A: "[2 0; 0 1]"}
  derive: [cayley-hamilton-pencil]
cayley-hamilton-2d: |
  system: {time: continuous-discrete, A: "[0 1; 0 0]", B: "[1 0; 0 2]", C: "[0; 1]"}
  derive:
    - cayley-hamilton-2d: {up_to: [2, 2]}
