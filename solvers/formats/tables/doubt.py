"""The scale on which readings are doubted. A reading's doubts add up."""

SLIGHT = 1  # alone, it leads to a question
NOTABLE = 2
MARGIN = 3  # a reading stands out if every other game is doubted by this much more
SPOILT = 4  # of a reading under which the table has a mistake
GRAVE = 5
