"""Build figures from lines and labels, which every format draws as vectors. Only black, grey and dashes are used."""
