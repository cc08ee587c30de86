"""Third stage: where the table is, and what each of its columns holds."""
