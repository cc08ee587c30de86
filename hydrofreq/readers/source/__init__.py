"""First stage: bytes to rows of text cells."""
