title: A Lyapunov function
system:
  A: "[0 1; -2 -3]"
derive: [lyapunov]
