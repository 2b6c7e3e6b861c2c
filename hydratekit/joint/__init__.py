"""The default model, joined from the parts of all four papers. docs/models.md has its equations."""

from .model import Joint

__all__ = ["Joint"]
