"""Features to votes: the voters, the rule that merges them, and the file that holds them."""

from edge.models.model import Model
from edge.models.storage import load_model

__all__ = ["Model", "load_model"]
