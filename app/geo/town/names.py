"""Street names."""

from collections.abc import Iterator

from numpy.random import Generator

STEMS = """
    Acacia Albion Alder Anchor Anvil Apple Archer Ash Aspen Baker Barley Barrow Beech Bell Birch
    Bishop Bramble Brewer Bridle Brook Candle Canon Carter Castle Cedar Chandler Chapel Cherry
    Chestnut Church Clover Cobden College Cooper Copper Cornflower Crane Crown Curlew Damson Dean
    Dove Draper Drover Dyer Elder Elm Falcon Farrier Fern Ferry Field Finch Flax Fletcher Forge
    Fountain Foxglove Fuller Garden Glebe Glover Granary Grange Hawthorn Hazel Heather Heron Holly
    Hop Ivy Juniper Kestrel Kiln Lantern Larch Lark Laurel Lavender Lime Linden Linnet Lock Malt
    Manor Maple Market Mason Meadow Mercer Mulberry Myrtle Nightingale Oak Osier Otter Paddock
    Pear Pilgrim Pine Plover Poplar Potter Primrose Priory Quince Raven Reed Robin Rope Rose Rowan
    Saddler Saffron Salt Sandpiper School Shepherd Silver Sorrel Spring Swan Sycamore Tanner Teal
    Thatcher Thistle Tower Union Vine Walnut Weaver Well Wheat Willow Windmill Wool Yarrow Yew
"""
ENDINGS = ("Street", "Road", "Lane", "Avenue", "Row", "Terrace", "Grove", "Close", "Walk", "Place")


def street_names(random: Generator) -> Iterator[str]:
    """All different. Hand them out from the longest street down, to suit their endings."""
    for pair in zip(ENDINGS[::2], ENDINGS[1::2], strict=True):
        names = [f"{stem} {ending}" for stem in STEMS.split() for ending in pair]
        yield from random.permutation(names).tolist()
