"""What makes the town this town: its river, main roads and landmarks.

Positions are metres east and north of the centre.
"""

import shapely

from app.geo.town.shapes import curve, ragged

RIVER = curve(
    "-7500,1500 -5800,700 -4400,1050 -3100,620 -2000,60 -1050,130 -200,-140 600,-430 "
    "1450,-230 2300,-330 3200,-950 4500,-1050 5900,-1900 7500,-1700"
)
BROOK = curve("-2300,-4200 -2650,-3100 -3350,-2300 -3750,-1200 -3620,-200 -3700,880")
EDGE_OF_TOWN = ragged(
    curve(
        "-3300,900 -2850,1750 -1700,2150 -300,2400 1200,2250 2500,1850 3350,800 3450,-600 "
        "2950,-1750 1700,-2250 200,-2450 -1300,-2300 -2600,-1700 -3250,-500 -3300,900"
    ),
    330,
)
RAILWAY = curve(
    "-7500,-2300 -4500,-1500 -2600,-980 -1000,-930 400,-1330 1900,-1250 3300,-1900 "
    "5200,-3200 6500,-4500"
)

# name, class, course. Only these cross the river and the railway.
MAIN_ROADS = [
    ("High Street", "primary", curve("-250,-200 -130,300 -60,900 120,1700 60,2600 420,4200")),
    ("Station Road", "primary", curve("-250,-200 -380,-700 -330,-1500 -520,-2400 -380,-4200")),
    (
        "Kingsway",
        "primary",
        curve(
            "-1650,100 -1500,800 -900,1330 100,1480 1000,1200 1550,500 1600,-350 1250,-1500 "
            "200,-1850 -900,-1650 -1550,-750 -1650,100"
        ),
    ),
    ("Abbey Road", "secondary", curve("-5600,2500 -3600,1750 -2400,1250 -1300,750 -100,520")),
    ("Eastgate", "secondary", curve("-130,520 700,380 1600,480 2600,720 3700,650 5600,1150")),
    ("Marsh Road", "secondary", curve("-5600,-700 -3700,-620 -2500,-520 -1400,-480 -340,-620")),
    (
        "Foundry Road",
        "secondary",
        curve("-380,-620 500,-900 1500,-800 2400,-1000 3300,-1500 5400,-2300"),
    ),
    (
        "Mill Street",
        "tertiary",
        curve("1900,3900 1150,2350 900,1500 720,600 640,-400 560,-1200 800,-2480 1300,-4000"),
    ),
    (
        "Harbour Road",
        "secondary",
        curve(
            "3100,3700 2450,2800 2330,2100 2550,1300 2680,300 2520,-800 2250,-1500 "
            "2150,-2200 2700,-3900"
        ),
    ),
    ("Beacon Hill", "tertiary", curve("-760,150 -800,800 -1150,1600 -1600,2300 -2500,3900")),
    (
        "Orchard Way",
        "tertiary",
        curve("-2750,560 -2480,1200 -2100,1650 -1100,1900 100,1980 1300,1750 2500,1330"),
    ),
    (
        "Quarry Lane",
        "tertiary",
        curve("-2450,130 -2480,-600 -2250,-1300 -1500,-1850 -1150,-2420 -460,-3050"),
    ),
]
BRIDGES = {
    "High Street": ["Old Bridge"],
    "Kingsway": ["Abbey Bridge", "Victoria Bridge"],  # from west to east
    "Mill Street": ["Mill Bridge"],
    "Harbour Road": ["Harbour Bridge"],
}

DISTRICTS = {
    "Old Town": (250, 130),
    "Abbeyfield": (-2050, 720),
    "Beacon Hill": (-650, 1680),
    "Northgate": (550, 1750),
    "Eastcliff": (2050, 950),
    "The Docks": (2950, -150),
    "Foundry": (1850, -1020),
    "Southbank": (100, -1120),
    "Marshside": (-2050, -750),
    "Fairmead": (-950, -1950),
    "Kilnwood": (1400, -1900),
}
INDUSTRY = shapely.MultiPoint([(2950, -250), (2000, -650), (2750, -1150), (2150, 0)]).buffer(430)

# name, key, value, position: each takes over the block that it stands in
LANDMARKS = [
    ("Wrenford General Hospital", "amenity", "hospital", (1150, 760)),
    ("St Anne's Hospital", "amenity", "hospital", (-1900, 1280)),
    ("Southbank Infirmary", "amenity", "hospital", (-750, -1330)),
    ("Central Fire Station", "amenity", "fire_station", (-560, 420)),
    ("Docks Fire Station", "amenity", "fire_station", (2430, 480)),
    ("Marshside Fire Station", "amenity", "fire_station", (-1950, -380)),
    ("Foundry Fire Station", "amenity", "fire_station", (850, -1020)),
    ("North Ambulance Station", "emergency", "ambulance_station", (330, 1320)),
    ("South Ambulance Station", "emergency", "ambulance_station", (-130, -1650)),
    ("Wrenford Police Station", "amenity", "police", (330, 560)),
    ("Town Hall", "amenity", "townhall", (-330, 280)),
    ("Corn Market", "amenity", "marketplace", (80, 280)),
    ("Wrenford Station", "railway", "station", (-520, -860)),
    ("Abbeyfield School", "amenity", "school", (-2150, 900)),
    ("Northgate Academy", "amenity", "school", (520, 1700)),
    ("Kilnwood Primary School", "amenity", "school", (1600, -1750)),
    ("Wrenford College", "amenity", "university", (-1130, 450)),
    ("Eastcliff Sports Hall", "leisure", "sports_centre", (2050, 1300)),
    ("Fairmead Care Home", "amenity", "nursing_home", (-1200, -1800)),
]
# name, key, value, position: each takes over the whole area between main roads
GREENS = [
    ("Jubilee Park", "leisure", "park", (-450, 1100)),
    ("Water Meadows", "leisure", "park", (1050, -520)),
    ("Beacon Wood", "landuse", "forest", (-1900, 1850)),
    ("Marsh Common", "leisure", "park", (-2900, -100)),
]
