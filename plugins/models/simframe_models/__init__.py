"""What the encoders with a pretrained model share."""

from simframe_models.batches import Cache, encode_in_batches
from simframe_models.files import ModelFiles

__all__ = ["Cache", "ModelFiles", "encode_in_batches"]
