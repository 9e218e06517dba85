"""For each writer, the parts of a sheet that are no derivation: headers, room, theorems, numbered rows."""
