"""Life data: the container, the bundled sets and exports."""

from bathtub_core.data.checks import Array, DataError
from bathtub_core.data.datasets import DATASETS, load_dataset
from bathtub_core.data.life_data import LifeData
