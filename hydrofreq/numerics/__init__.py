"""Batched solvers and sample statistics. Every routine treats its rows independently."""
