"""The penalties by which readings are ranked. A reading's doubt is the sum of its penalties."""

SLIGHT = 1  # alone, it leads to a question
NOTABLE = 2
MARGIN = 3  # a reading stands out if every other game is doubted by this much more
MALFORMED = 4  # for a reading under which the table has a mistake
GRAVE = 5
