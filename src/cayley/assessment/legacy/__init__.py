"""Support for the folders of variants, and the seeds, that were stored in format 1."""
