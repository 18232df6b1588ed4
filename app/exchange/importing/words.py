"""Words in cells, in English, German, French, Spanish and Portuguese."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from app.capabilities.models import Capability

T = TypeVar("T")

WORD = re.compile(r"[^\W_]+")
ACCENT = re.compile("[\u0300-\u036f]")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Without case, accents and punctuation: "Größe (m)" is "grosse m"."""
    return " ".join(WORD.findall(ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold()))))


def narrow(text: str) -> str:
    """With full-width digits and signs as the usual ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def glossary(meanings: dict[T, str]) -> dict[str, T]:
    """From comma-separated spellings by meaning, to the meaning of each plain spelling."""
    return {plain(word): meaning for meaning, text in meanings.items() for word in text.split(",")}


UNKNOWN = glossary(
    {
        None: "n/a, na, nan, null, none, unknown, not available, tbd, k.A., unbekannt, inconnu, "
        "n/d, desconocido, desconhecido, s/d"
    }
)
YES_OR_NO = glossary(
    {
        True: "yes, y, true, t, 1, 1.0, x, ja, j, wahr, oui, vrai, sí, s, sim, verdadero, "
        "verdadeiro",
        False: "no, n, false, f, 0, 0.0, nein, falsch, non, faux, não, falso",
    }
)
# Apart, because "evacuated" or "destroyed" closes a hospital, but not an incident.
CASE_STATUSES = glossary(
    {
        "closed": "closed, done, resolved, completed, cancelled, canceled, merged, geschlossen, "
        "erledigt, abgeschlossen, fermé, terminé, clos, cerrado, resuelto, fechado, encerrado",
        "open": "open, active, new, pending, in progress, waiting, assigned, dispatched, "
        "en route, on scene, offen, aktiv, ouvert, en cours, abierto, activo, aberto, ativo",
    }
)
FACILITY_STATUSES = glossary(
    {
        "closed": "closed, shut, inactive, out of service, unavailable, not operational, "
        "non operational, non functional, not functional, not open, destroyed, decommissioned, "
        "evacuated, under construction, proposed, geschlossen, außer Betrieb, außer Dienst, "
        "inaktiv, fermé, fermée, hors service, inactif, cerrado, cerrada, fuera de servicio, "
        "inactivo, inactiva, fechado, fechada, inativo, inativa, desativado, encerrado",
        "open": "open, active, operational, functional, in service, available, free, queued, "
        "dispatched, en route, on scene, transporting, at hospital, offen, geöffnet, aktiv, "
        "in Betrieb, frei, ouvert, ouverte, actif, en service, abierto, abierta, activo, activa, "
        "disponible, aberto, aberta, ativo, ativa, disponível",
    }
)
SEVERITIES = glossary(
    {
        1: "very low, minimal, low, gering, niedrig, faible, baja, bajo, baixa, baixo",
        2: "minor, leicht, mineur, mineure, leve, menor",
        3: "medium, moderate, mittel, moyen, moyenne, modéré, media, medio, moderada, moderado",
        4: "high, major, serious, hoch, schwer, élevé, élevée, haute, grave, alta, alto",
        5: "very high, severe, critical, extreme, kritisch, sehr hoch, critique, crítica, crítico",
    }
)
TRIAGES = glossary(
    {
        "red": "red, immediate, T1, P1, SK1, SK I, I, rot, rouge, UA, rojo, roja, vermelho",
        "yellow": "yellow, delayed, T2, P2, SK2, SK II, II, gelb, jaune, UR, amarillo, amarelo",
        "green": "green, minor, minimal, T3, P3, SK3, SK III, III, grün, gruen, vert, verde",
        "black": "black, dead, deceased, schwarz, tot, noir, décédé, negro, preto",
        "untriaged": "untriaged, not triaged, ungesichtet",
    }
)
UNIT_KINDS = glossary(
    {
        "ambulance": "ambulance, medic, ALS, BLS, RTW, KTW, Rettungswagen, Krankenwagen, "
        "Ambulanz, VSAV, ambulancia",
        "rescue": "rescue, rescue unit, engine, fire engine, truck, ladder, pump, squad, HLF, LF, "
        "Rettung, Feuerwehr, secours, sauvetage, rescate, resgate",
    }
)
# Used only where the key is a capability here.
CAPABILITIES = glossary(
    {
        "fire": "Feuer, Brand, Feuerwehr, feu, incendie, fuego, incendio, fogo",
        "medical": "EMS, medizinisch, Sanität, médico, médica",
        "police": "Polizei, policía",
        "search": "Suche, recherche, búsqueda, busca",
    }
)
MONTHS = glossary(
    {
        1: "January, Jan, Januar, Jänner, janvier, janv, enero, ene, janeiro",
        2: "February, Feb, Februar, février, févr, fév, febrero, fevereiro",
        3: "March, Mar, März, Mär, Mrz, mars, marzo, março",
        4: "April, Apr, avril, avr, abril, abr",
        5: "May, Mai, mayo, maio",
        6: "June, Jun, Juni, juin, junio, junho",
        7: "July, Jul, Juli, juillet, juil, julio, julho",
        8: "August, Aug, août, agosto, ago",
        9: "September, Sep, Sept, septembre, septiembre, setembro, set",
        10: "October, Oct, Oktober, Okt, octobre, octubre, outubro, out",
        11: "November, Nov, novembre, noviembre, novembro",
        12: "December, Dec, Dezember, Dez, décembre, diciembre, dic, dezembro",
    }
)


def capability_spellings(known: Mapping[str, Capability]) -> dict[str, str]:
    """Keys by each plain spelling. A key itself comes first in the list, and always wins."""
    keys = {plain(key): key for key in known}
    others = {word: key for word, key in CAPABILITIES.items() if key in known}
    others |= {plain(capability.name): key for key, capability in known.items()}
    return keys | others | keys
