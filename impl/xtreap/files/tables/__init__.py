"""Edge lists, CSV and TSV: files with one arc on each row."""
