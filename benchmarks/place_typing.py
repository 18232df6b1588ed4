"""Types the name of a place as a caller says it and a hurried typist enters it.

Nothing here comes from the search's own tables, so that the search cannot pass by agreement.
"""

import re
import unicodedata
from random import Random

SHORT = {
    **{"Street": "St", "Avenue": "Ave", "Road": "Rd", "Boulevard": "Blvd", "Drive": "Dr"},
    **{"Court": "Ct", "Lane": "Ln", "Place": "Pl", "Highway": "Hwy", "Terrace": "Terr"},
    **{"North": "N", "South": "S", "East": "E", "West": "W", "Saint": "St", "Sankt": "St."},
    **{"Strasse": "Str.", "Straße": "Str"},
}
ORDINALS = {"1st": "First", "2nd": "Second", "3rd": "Third", "4th": "Fourth", "5th": "Fifth"}
KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
JOINERS = (" & ", " and ", " / ", "/", " at ", " x ")


def abbreviated(name: str, random: Random) -> str:
    words = [SHORT.get(word, ORDINALS.get(word, word)) for word in name.split()]
    return re.sub(r"(?<=\w)stra(ss|ß)e\b", random.choice(["str", "str."]), " ".join(words))


def respaced(name: str, random: Random) -> str:
    """A compound written apart, or two words together."""
    apart = re.sub(r"(?<=\w{3})(strasse|straße|weg|gasse|platz)\b", r" \1", name)
    gaps = [gap.start() for gap in re.finditer(r"(?<=[^\W\d])[ -](?=[^\W\d])", name)]
    if apart != name or not gaps:
        return apart
    at = random.choice(gaps)
    return name[:at] + name[at + 1 :].lower()


def without_accents(name: str, random: Random) -> str:
    if random.random() < 0.5:
        name = name.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"}))
    return unicodedata.normalize("NFKD", name.replace("ß", "ss")).encode("ascii", "ignore").decode()


def mistyped(name: str, random: Random) -> str:
    """One letter left out, doubled, swapped with the next, or hit beside its key."""
    spots = [at for word in re.finditer(r"[^\W\d]{4,}", name) for at in range(*word.span())]
    if not spots:
        return name
    at = random.choice(spots)
    letter, after = name[at], name[at + 1 :]
    row = next((row for row in KEYBOARD if letter.lower() in row), letter.lower() * 2)
    key = row.index(letter.lower())
    slips = [after, letter * 2 + after, row[key - 1 if key else 1] + after]
    if after[:1].isalpha():
        slips.append(after[0] + letter + after[1:])
    return name[:at] + random.choice(slips)


def said(name: str, random: Random) -> str:
    if random.random() < 0.15:
        name = re.sub(r"^(North|South|East|West) (?=\S+ \S)", "", name)
    for change, chance in ((abbreviated, 0.5), (respaced, 0.15), (without_accents, 0.5)):
        if random.random() < chance:
            name = change(name, random)
    return name


def typed(streets: list[str], number: str, locality: str, random: Random) -> str:
    """A street, a house in it, or the junction of two streets. Half have a typing error."""
    parts = [said(street, random) for street in random.sample(streets, len(streets))] + [locality]
    if random.random() < 0.5:
        at = random.randrange(len(parts) - (not locality))
        parts[at] = mistyped(parts[at], random)
    text, locality = random.choice(JOINERS).join(parts[:-1]), parts[-1]
    if number:
        text = random.choice([f"{number} {text}", f"{text} {number}"])
    if locality:
        forms = ["{}, {}", "{}, {}", "{} {}", "{} in {}", "{1}, {0}"]
        text = random.choice(forms).format(text, locality)
    return random.choice([str, str.lower, str.lower, str.upper])(text)
