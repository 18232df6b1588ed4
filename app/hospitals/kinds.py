"""Tells a hospital that takes emergencies from the other places that health lists hold."""

import re

from app.geo.place_words import words_of

# Each is the start of a word, in several languages.
_OTHER_CARE = re.compile(
    r"\b(pharma|farmac|apothe|aptek|chemist|drugstore|dentist|dental|dentai|zahn|odont|optic|optom"
    r"|veterin|tierarzt|tierklinik|animal|laborator|blood (bank|donat)|dialys|physio|chiropr"
    r"|psychiat|psiquiat|behavioral|mental|rehab|reha\b|rehaklinik|hospice|hospiz|nursing|care home"
    r"|long term|chronic|pflegeheim|altersheim|outpatient|ambulator|day (hospital|surgery)"
    r"|tagesklinik|family ?care|doctors?$|arztpraxis|praxis|cabinet|dispensar|health post"
    r"|alternative|midwife|birthing)"
)
# In German a Klinik is a hospital, and in a name "Clinic" may be one too.
_LESSER_KINDS = re.compile(
    r"\b(clinics?|clinica|clinique|health (cent(re|er)|unit)|gp|urgent care)\b"
)
_HOSPITAL = re.compile(r"hospital|hopital|spital|krankenhaus|ospedale|ziekenhuis|acute|emergenc")


def names_other_care(name: str) -> bool:
    """Whether a name such as "Quill Pharmacy" says that an ambulance has no business there."""
    return bool(_OTHER_CARE.search(" ".join(words_of(name))))


def is_other_kind(kind: str) -> bool:
    """For a stated kind of facility, such as `pharmacy`, `clinic` or `PSYCHIATRIC`."""
    words = " ".join(words_of(kind))
    is_lesser = _LESSER_KINDS.search(words) and not _HOSPITAL.search(words)
    return bool(is_lesser or _OTHER_CARE.search(words))


def is_hospital_kind(kind: str) -> bool:
    return bool(_HOSPITAL.search(" ".join(words_of(kind)))) and not is_other_kind(kind)
