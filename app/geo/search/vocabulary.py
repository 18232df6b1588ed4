"""The common words of addresses, in lower case and without accents.

In each table, commas separate groups of words that mean the same, and a group's first word stands
for it. Languages share groups, since a short form such as "pl" belongs to several.
"""


def _groups(table: str) -> dict[str, str]:
    return {word: group.split()[0] for group in table.split(",") for word in group.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


STREET_TYPES = _groups("""
    st street str strasse straat strada, rd road, ave avenue av avenida avda avinguda, ln lane,
    blvd boulevard bd bld bvd boul bulevar bulvar bulvari, dr drive drv, ct court crt,
    pl place platz plaza plz pza piazza plein plac praca placa, sq square, hwy highway,
    pkwy parkway pky, expy expressway, fwy freeway, tpke turnpike, ter terrace terr tce,
    cir circle, cres crescent cr, cl close, gdns gardens, gr grove, aly alley, trl trail, way wy,
    pde parade, weg wg, gasse gass, allee, ring, damm, ufer, rue rua r, chemin ch chem che,
    imp impasse, rte route rt, quai, cours, fbg faubourg, calle c cll carrer, cra carrera,
    ctra carretera, paseo pso, camino cno, via, viale vle, corso cso, travessa tv trav,
    estrada estr, rodovia rod, laan, gracht, gatan gata gate gade, vagen vej vei veien, katu,
    ul ulica ulice, aleja al alameda, cad caddesi cadde cd, sok sokak sokagi sk, jl jalan jln,
    ул улица вул вулиця, просп проспект пр, пер переулок пров провулок, пл площадь площа
""")
# These are written as one word with the name: Erlenerstraße. Longer endings come first.
TYPE_ENDINGS = (
    *("strasse", "straat", "gracht", "street", "avenue", "gasse", "platz", "allee", "plein"),
    *("gatan", "vagen", "veien", "gass", "damm", "ufer", "laan", "gade", "gata", "katu", "road"),
    *("str", "weg", "vej", "vei"),
)
# At the start of a name these are titles (St Luke, Dr Grass), or English names (Court Green).
NEVER_LEADING = _words("st street dr drive ct court gr grove gate ring close")
DIRECTIONS = _groups("""
    n north nord norte nth, s south sud sued sth, e east est este ost, w west ouest oeste,
    ne northeast, nw northwest, se southeast, sw southwest
""")
ARTICLES = _words("""
    the of de des du d la le les l del della dei di da do dos das el los las der die den dem
    im am an auf in zum zur beim van het
""")
OTHER_SHORT_FORMS = _groups("""
    st saint sainte ste sankt sint san santa santo sta sto sao, dr doctor doktor docteur,
    mt mount mont, ft fort, pt point, gen general gal gral, prof professor, pres president,
    mal marechal, jr junior, ctr center centre, hts heights, pk park, br bridge, stn station,
    hosp hospital, univ university, upr upper, lwr lower, hbf hauptbahnhof, bhf bahnhof,
    i interstate, b bundesstrasse, a autobahn autoroute, and und et
""")
ORDINALS = _groups("""
    1 first premier premiere erste erster primera primero, 2 second seconde deuxieme zweite
    zweiter segunda segundo, 3 third troisieme dritte dritter tercera, 4 fourth quatrieme vierte
    cuarta, 5 fifth cinquieme funfte quinta, 6 sixth sixieme sexta, 7 seventh septieme septima,
    8 eighth huitieme octava, 9 ninth neuvieme novena, 10 tenth dixieme decima, 11 eleventh,
    12 twelfth, 13 thirteenth, 14 fourteenth, 15 fifteenth, 16 sixteenth, 17 seventeenth,
    18 eighteenth, 19 nineteenth, 20 twentieth, 30 thirtieth, 40 fortieth, 50 fiftieth,
    60 sixtieth, 70 seventieth, 80 eightieth, 90 ninetieth
""")
TENS = _groups("2 twenty, 3 thirty, 4 forty, 5 fifty, 6 sixty, 7 seventy, 8 eighty, 9 ninety")
SHORT_FORMS = STREET_TYPES | DIRECTIONS | OTHER_SHORT_FORMS | ORDINALS

ROAD_WORDS = _words("route rte rt highway hwy road ruta")  # before a road's number
JOINING_WORDS = _words("& and at x und ecke et y e con esquina angle angolo hoek corner cnr")
JUNCTION_WORDS = _words(
    "corner cnr junction jct intersection ecke kreuzung angle carrefour esquina"
)
BETWEEN_WORDS = _words("between btw zwischen entre")
BEFORE_KIND = _words("the a nearest closest local der die das le la el")
NUMBER_WORDS = _words("no nr number num numero hausnummer д дом 号")
BEFORE_LOCALITY = _words("in a en bei near")
NEARBY_WORDS = _words("""
    near opposite behind outside beside by nahe bei gegenuber hinter vor neben pres devant
    derriere cerca frente
""")
# A part after a comma that has one of these says where to go on arrival.
DETAIL_WORDS = _words("""
    rear back front side door entrance gate yard basement cellar upstairs downstairs garage floor
    hinterhaus hof keller eingang stock og eg etage porte cave piso puerta
""")

# OpenStreetMap's kinds, each with what callers say for it. Words are joined: "firestation".
_KINDS = {
    "hospital": "hospital emergencyroom krankenhaus spital hopital ospedale ziekenhuis больница",
    "clinic doctors": "clinic doctor doctors klinik arzt clinique medecin clinica",
    "pharmacy": "pharmacy chemist drugstore apotheke pharmacie farmacia apotheek аптека",
    "fire_station": "firestation firehouse feuerwehr pompiers bomberos bombeiros brandweer",
    "police": "police policestation polizei gendarmerie policia polizia politie",
    "place_of_worship": """church chapel cathedral mosque synagogue temple kirche kapelle moschee
        eglise chapelle mosquee iglesia igreja chiesa kerk церковь""",
    "school": "school schule ecole escuela colegio escola scuola школа",
    "kindergarten childcare": "kindergarten nursery daycare kita creche guarderia",
    "university college": "university college universitat universite universidad",
    "nursing_home social_facility": "nursinghome carehome altersheim pflegeheim ehpad",
    "townhall": "townhall cityhall rathaus gemeindehaus mairie ayuntamiento municipio",
    "station halt": "station trainstation railwaystation bahnhof gare estacion stazione",
    "bus_stop bus_station": "busstop busstation haltestelle bushaltestelle arret parada",
    "aerodrome helipad": "airport airfield helipad flughafen flugplatz aeroport aeropuerto",
    "fuel": "gasstation petrolstation fuel tankstelle stationservice gasolinera",
    "parking": "parking carpark parkinglot parkplatz parkhaus aparcamiento",
    "post_office": "postoffice post poste correos",
    "hotel hostel motel guest_house": "hotel hostel motel",
    "restaurant fast_food cafe": "restaurant cafe gasthaus restaurante ristorante",
    "pub bar": "pub bar kneipe",
    "shop": "shop store supermarket laden supermarkt magasin tienda",
    "bank": "bank banque banco",
    "library": "library bibliothek bibliotheque biblioteca",
    "museum": "museum musee museo",
    "castle": "castle burg schloss chateau castillo",
    "cemetery grave_yard": "cemetery graveyard friedhof cimetiere cementerio",
    "park": "park parc parque",
    "playground": "playground spielplatz",
    "stadium sports_centre pitch": "stadium sportscentre sportscenter stadion sportplatz stade",
    "swimming_pool": "swimmingpool pool schwimmbad piscine piscina",
    "camp_site": "campsite campground camping campingplatz",
    "marina ferry_terminal": "marina ferry harbour hafen",
    "bridge": "bridge brucke bruecke pont puente ponte brug мост",
    "tunnel": "tunnel tunel",
}
KINDS = {word: tuple(kinds.split()) for kinds, words in _KINDS.items() for word in words.split()}
