"""A made-up grid of streets, and the roles of the units on it."""
import pathlib

ROLES = ["fire"] * 4 + ["fire;rescue", "rescue;cushion", "aerial", "breathing_air", "water_tanker", "ambulance"]


def position(row: float, column: float) -> tuple[float, float]:
    return 35.3 + row * 0.001, 51 + column * 0.0012


def write_grid(path: pathlib.Path, size: int) -> None:
    """The streets are 110 m apart. Every tenth is a main road, and a third are one-way."""
    with path.open("w") as file:
        file.write('<osm version="0.6">\n')
        file.writelines('<node id="{}" lat="{:.4f}" lon="{:.4f}"/>\n'.format(node + 1, *position(*divmod(node, size)))
                        for node in range(size * size))
        for number in range(2 * size):
            street = number // 2
            nodes = range(street * size, (street + 1) * size) if number % 2 else range(street, size * size, size)
            file.write(f'<way id="{number + 1}">' + "".join(f'<nd ref="{node + 1}"/>' for node in nodes)
                       + f'<tag k="highway" v="{"residential" if street % 10 else "primary"}"/>'
                       + f'<tag k="oneway" v="{({1: "yes", 4: "-1"}).get(street % 6, "no")}"/></way>\n')
        file.write("</osm>\n")
