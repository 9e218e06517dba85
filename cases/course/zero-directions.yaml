title: A zero that no entry has
system:
  T: "[1/(s+1), 2/(s+3); 1/(s+1), 1/(s+1)]"
derive:
  - poles-zeros: {directions: true}
