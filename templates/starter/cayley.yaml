# Defaults for every case in this folder and below it.
course: Control I
paper: a4
conventions: {feedback: minus, imaginary: j}
