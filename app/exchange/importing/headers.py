"""The headers that files usually have, in English, German, French, Spanish and Portuguese.

Each list has the most telling first. Case, accents, spacing, linking words and anything in
brackets make no difference. A leading * also matches that word anywhere in a header.
"""

LAT = "latitude, lat, Breitengrad, Breite, geographische Breite, latitud, #geo+lat, *latitude, "
LAT += "*lat, *latitud"
LON = "longitude, lon, lng, long, Längengrad, Laengengrad, Länge, geographische Länge, longitud, "
LON += "#geo+lon, *longitude, *lon, *lng, *longitud"
X = "x, point x, x coord, x coordinate, coord x, coordenada x, coordonnée x, x Koordinate, *x"
Y = "y, point y, y coord, y coordinate, coord y, coordenada y, coordonnée y, y Koordinate, *y"
EASTING = "east, Ostwert, Rechtswert, *easting, *eastings, *Rechtswert, *Ostwert, *xcoord"
NORTHING = "north, Nordwert, Hochwert, *northing, *northings, *Hochwert, *Nordwert, *ycoord"
POSITION = (
    "geometry, wkt, the geom, geom, point, coordinates, coords, lat lon, lat long, lat lng, "
    "lon lat, location, gps, mgrs, usng, Koordinaten, Standort, coordonnées, coordenadas, "
    "ubicación, posición, localização, posição, #geo+coord"
)
# Never OBJECTID or FID: those only count the rows of one export.
BARE_ID = "id, identifier, Kennung, identifiant, identificador"
REFERENCE = f"external id, reference, ref, Referenz, referencia, uuid, global id, {BARE_ID}"
ADDRESS = (
    "street address, Adresse, Anschrift, Straße, dirección, domicilio, endereço, morada, street, "
    "Einsatzort, location, Ort, lieu, lugar, local, *address, *Adresse"
)
STREET = (
    "street, street name, st name, addr street, road, Straße, Straßenname, rue, voie, calle, rua, "
    "logradouro"
)
HOUSE_NUMBER = (
    "house number, house no, house nr, street number, street no, st num, address number, "
    "addr housenumber, civic number, Hausnummer, Hausnr, Hnr, numéro voie"
)
BARE_NUMBER = "number, no, nr, num, numéro, Nummer"
STREET_PARTS = (
    "street prefix, st prefix, prefix, pre dir, street direction, st dir",
    "street type, st type, type voie",
    "street suffix, st suffix, suffix, post dir, quadrant",
)
POSTCODE = "postcode, postal code, zip, zip code, addr postcode, PLZ, code postal, código postal"
TOWN = (
    "city, town, village, locality, municipality, addr city, Ort, Gemeinde, Stadt, ville, "
    "commune, ciudad, municipio, cidade"
)
STATUS = "operational status, open, active, operational, Zustand, statut, état, situação, "
STATUS += "situación, estatus, estado, #status"
REPORTED = (
    "reported, date time, timestamp, received, received dttm, received at, call time, "
    "time reported, date reported, created at, created, gemeldet, Zeitpunkt, Alarmzeit, "
    "Meldezeit, Datum Uhrzeit, date heure, horodatage, fecha hora, data hora, date, call date, "
    "Datum, fecha, data, time, Zeit, heure, hora, #date"
)
TIME_OF_DAY = "time, Uhrzeit, Zeit, heure, hora"
NOTES = (
    "description, notes, note, details, comments, comment, remarks, Beschreibung, Bemerkung, "
    "Bemerkungen, remarques, commentaire, descripción, observaciones, notas, descrição, "
    "observações, #description"
)
NAME = "name, Bezeichnung, nom, nombre, nome, label, title"

INCIDENT_TITLE = (
    "Titel, titre, título, incident title, headline, incident name, event name, subject, *title, "
    "incident, summary, call type, incident type, event type, Stichwort, "
    f"Einsatzstichwort, Einsatzart, Einsatz, Ereignis, incidente, ocorrência, {NAME}, nature, "
    "problem, type, event, Typ, Art, tipo, category, #event+type, #event, description, "
    "Beschreibung, descripción, descrição"
)
INCIDENT_REFERENCE = (
    "call number, call no, call id, incident number, incident no, incident id, event number, "
    "event id, case number, Einsatznummer, Einsatz Nr, numéro intervention, número incidente, "
    f"folio, número ocorrência, protocolo, #event+id, {REFERENCE}"
)
# Not "priority": some agencies count it up and others down.
SEVERITY = "Schweregrad, Schwere, gravité, sévérité, gravedad, severidad, gravidade, severidade, "
SEVERITY += "#severity"
NEEDS = (
    "needs, required, requirements, capabilities, Bedarf, benötigt, besoins, necesidades, "
    "requiere, necessidades, requer, #need"
)
WORK = "work, minutes, duration, Dauer, durée, duración, duração"
DEADLINE = "due, Frist, échéance, plazo, prazo"

UNIT_NAME = (
    f"call sign, unit name, Funkrufname, Rufname, indicatif, indicativo, {NAME}, unit, unit id, "
    "vehicle, Einheit, Fahrzeug, unité, véhicule, unidad, unidade, viatura, station name, "
    "station, station id, stn id, Wache, caserne, estación, #loc+name, #org+name, *name"
)
UNIT_KIND = "unit type, vehicle type, type, Art, Typ, tipo"
CAPABILITIES = "capability, skills, Fähigkeiten, capacités, compétences, capacidades"
SPEED = "speed, Geschwindigkeit, vitesse, velocidad, velocidade"

HOSPITAL_NAME = (
    f"hospital name, facility name, {NAME}, hospital, facility, Krankenhaus, Klinik, Spital, "
    "hôpital, établissement, establecimiento, estabelecimento, #loc+name, *name, *nom, *nombre, "
    "*nome, *hospital"
)
BEDS = (
    "free beds, beds free, available beds, beds available, empty beds, freie Betten, Betten, "
    "lits disponibles, lits libres, lits, camas disponibles, camas libres, camas, "
    "leitos disponíveis, leitos livres, leitos, capacity, Kapazität, capacité, capacidad, "
    "capacidade, #capacity, *beds, *bed, *Betten, *lits, *camas, *leitos"
)
# Of several columns about beds, one with such a word has the empty ones.
EMPTY_WORDS = frozenset({"free", "available", "avail", "empty", "vacant", "open", "frei", "freie"})
# These count only some of a hospital's beds, or those that are taken.
OTHER_BED_WORDS = frozenset(
    {"icu", "occupied", "used", "belegt", "belegte", "ocupadas", "intensive"}
)
EMERGENCY = (
    "ed, er, a e, acute care, *emergency, *emergencies, *Notaufnahme, *Notfall, *urgences, "
    "*urgencias, *urgência, *emergencia, pronto socorro"
)
KIND_WORDS = frozenset(
    {
        "type",
        "kind",
        "category",
        "class",
        "amenity",
        "healthcare",
        "typ",
        "art",
        "tipo",
        "categorie",
    }
)
NOT_THE_FACILITY = frozenset({"operator", "owner", "ownership", "name", "speciality", "services"})
SPECIALITIES = "specialties, speciality, specialty, Fachgebiete, spécialités, especialidades"
CLOSED = "is closed, geschlossen, fermé, cerrado, fechado"

TAG = "tag number, tag id, triage tag, patient, patient id, Patientennummer, paciente, etiqueta"
TRIAGE = (
    "triage category, triage colour, triage color, Sichtung, Sichtungskategorie, tri, triaje, "
    "triagem, category, colour, color, Kategorie, catégorie, categoría, *triage"
)
TRAPPED = "eingeklemmt, verschüttet, piégé, atrapado, preso"
