"""The study of neighbouring stations that `region --neighbours` adds."""
