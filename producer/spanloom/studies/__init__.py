"""STUDY.toml: instances x methods x option grids x seeds, and damage scenarios. docs/studies.md gives the format."""

from spanloom.studies.study import Study

__all__ = ["Study"]
