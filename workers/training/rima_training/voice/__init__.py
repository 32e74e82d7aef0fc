"""Trains a singing voice from the examples that `rima voice prepare` writes."""
