"""Reading life data from files. Detection proposes a recipe; building obeys one, and guesses nothing."""

from bathtub_core.reading.questions import BadRows, Declined, Question
from bathtub_core.reading.reader import Reading, read, read_data, read_from
from bathtub_core.reading.recipe import Recipe
from bathtub_core.reading.sources import File, load
