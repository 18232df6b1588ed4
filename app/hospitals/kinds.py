"""Tells a hospital that takes emergencies from the other places that health lists hold."""

import re

from app.geo.place_words import words_of

# Each pattern is of the starts of words, in several languages.
_NO_PATIENTS = (
    r"pharma[cz]|farmac|apothe|aptek|chemist|drugstore|dentist|dental|dentai|zahn|odont|opti[ck]"
    r"|optom|veterin|tierarzt|tierklinik|animal (hospital|clinic)|laborator|blood (bank|donat)"
)
_OTHER_CARE = re.compile(
    rf"\b({_NO_PATIENTS}|dialys|physio|chiropr|psychiat|psiquiat|behaviou?ral|mental|substance"
    r"|rehab|reha\b|rehaklinik|hospice|hospiz|nursing|care home|assisted living|long term|chronic"
    r"|pflegeheim|altersheim|outpatient|ambulator|day (hospital|surgery)|tagesklinik|family ?care"
    r"|doctors?$|arztpraxis|praxis|cabinet|consultorio|dispensa[ir]|health post|posto de saude"
    r"|poste de sante|puesto de salud|alternative|midwife|birthing)"
)
# As a kind these take no emergencies, though a hospital may have "Clinic" in its name.
_LESSER_KINDS = re.compile(
    r"\b((poly|poli)?clinics?|clinica|clinique|health (cent(re|er)|unit)|gp|general practi\w+"
    r"|urgent care|primary( health)? ?care|cent(re|ro) de sa(nte|lud|ude)|unidade basica)\b"
)
_HOSPITAL = re.compile(r"hospital|hopital|spital|krankenhaus|ospedale|ziekenhuis|acute|emergenc")


def is_no_place_for_patients(name: str) -> bool:
    """Whether a name such as "Quill Pharmacy" leaves no doubt."""
    return bool(re.search(rf"\b({_NO_PATIENTS})", " ".join(words_of(name))))


def names_other_care(name: str) -> bool:
    """Whether a name such as "Vale Rehabilitation" suggests care other than for emergencies."""
    return bool(_OTHER_CARE.search(" ".join(words_of(name))))


def is_other_kind(kind: str) -> bool:
    """For a stated kind of facility, such as `pharmacy`, `clinic` or `PSYCHIATRIC`."""
    words = " ".join(words_of(re.sub(r"\bexcept\b[^)]*", "", kind, flags=re.IGNORECASE)))
    is_lesser = _LESSER_KINDS.search(words) and not _HOSPITAL.search(words)
    return bool(is_lesser or _OTHER_CARE.search(words))


def is_hospital_kind(kind: str) -> bool:
    return bool(_HOSPITAL.search(" ".join(words_of(kind)))) and not is_other_kind(kind)
