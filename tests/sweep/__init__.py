"""The sweep: seeded, homework-sized cases, each built and then checked by a numeric route of its own."""
