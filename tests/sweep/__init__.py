"""The sweep draws seeded, homework-sized cases, builds them, and checks their values by other numerical methods."""
