"""The format of map bundles. Every earlier one still opens."""

FORMAT = 2
GAINS_OF_IMPORTING_AGAIN = (
    "This map was imported by an earlier Turnout. It works, but importing the extract again adds "
    "municipal borders to the search, which hospitals take emergencies, and the water, barriers, "
    "fords and seasonal closures that travel times should allow for."
)
