"""The names of all that is measured on a labelling. docs/default-test.md defines each."""

from enum import Enum, auto


class Source(Enum):
    """A family of features, a kernel or a graph."""

    # Single columns
    NORMAL_SCORE = auto()
    SPREAD = auto()
    SKEW = auto()
    KURTOSIS = auto()
    TAIL = auto()
    FAR_TAIL = auto()
    WAVE_1 = auto()
    WAVE_2 = auto()
    WAVE_3 = auto()
    WAVE_4 = auto()
    WAVE_5 = auto()
    WAVE_6 = auto()
    WAVE_7 = auto()
    WAVE_8 = auto()
    TIES = auto()
    CATEGORY = auto()
    RARITY = auto()

    # Pairs and triples of columns
    PRODUCT = auto()
    BENT_PRODUCT = auto()
    WAVE_PRODUCT = auto()
    SUBGROUP = auto()

    # All columns at once
    RADIUS = auto()
    RAW_RADIUS = auto()
    WHITENED_RADIUS = auto()
    AXIS = auto()
    AXIS_SPREAD = auto()
    MAIN_AXIS_SPREAD = auto()
    RESIDUAL = auto()
    RESIDUAL_SPREAD = auto()
    RESIDUAL_RADIUS = auto()

    # Distances
    REMOTENESS = auto()
    SPARSENESS = auto()
    OUTLIERS = auto()
    WIDE_KERNEL = auto()
    MIDDLE_KERNEL = auto()
    NARROW_KERNEL = auto()
    CLOSE_PAIRS = auto()
    NEAR_GRAPH = auto()
    WIDE_GRAPH = auto()

    # Where a row lies among its neighbours
    OFFSET = auto()
    OFFSET_SPREAD = auto()
    OFFSET_PRODUCT = auto()
    OFFSET_RADIUS = auto()

    # Where it lies in its cluster
    CLUSTER_CENTRE = auto()
    CLUSTER_COVARIANCE = auto()
    CLUSTER_OFFSET = auto()
    CLUSTER_OFFSET_SPREAD = auto()
    CLUSTER_OFFSET_PRODUCT = auto()
    CLUSTER_OFFSET_RADIUS = auto()

    # Blocks of several rows
    BLOCK_MEAN = auto()
    INNER_SPREAD = auto()
    INNER_PRODUCT = auto()

    # Pairs and larger matched sets
    CHANGE = auto()
    CHANGE_RANK = auto()


WAVES = (
    Source.WAVE_1,
    Source.WAVE_2,
    Source.WAVE_3,
    Source.WAVE_4,
    Source.WAVE_5,
    Source.WAVE_6,
    Source.WAVE_7,
    Source.WAVE_8,
)
LONG_WAVES = WAVES[:4]
