"""Published data sets: where they come from, and getting them with their checksums checked."""
