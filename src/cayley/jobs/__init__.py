"""Run builds and other work in worker processes, with limits on time and memory."""
