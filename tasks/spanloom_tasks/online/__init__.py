"""Decisions taken as the input arrives, beside the best decisions in hindsight."""
