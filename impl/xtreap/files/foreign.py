"""Names the graph formats that are not read, where their first lines give them away."""

import re
from itertools import islice
from typing import Final

from xtreap.files.text import Block, FilePath, fault

_LINES: Final = 30
_CHARACTERS: Final = 300
_COMMENTS: Final = ("#", "%", "//", "/*", "*/", "* ")

# What the first line that is no comment starts with.
_OPENINGS: Final = {
    "XML": r"<[?!]|<(?:graphml|gexf|html)\b",
    "JSON": r'[\[{]\s*["\[{]',
    "DOT": r"(?:strict\s+)?(?:di)?graph\b[^\n]*\n?\{",
    "GML": r"(?:(?:creator|version)[^\n]*\n){0,2}graph\s*\[",
    "UCINET's DL": r"dl\b[\s,]*(?:n|nr|format)\s*=",
    "LEDA": r"leda\.graph",
    "Tulip": r"\(tlp\b",
    "SteinLib's STP": r"33d32945\b",
    "graph6": r">>(?:graph|sparse|digraph)6<<",
    "adjacency lists": r"(?:weighted)?adjacencygraph\n",
}
# What any of the first lines starts with.
_MARKERS: Final = {
    "Pajek": r"\*(?:vertices|network|arcs|edges)\b",
    "TNTP": r"<(?:number of (?:zones|nodes|links)|end of metadata)>|~\s*init[ _]node",
    "GDF": r"(?:node|edge)def>",
    "TSPLIB": r"edge_weight_type\s*:|node_coord_section",
}


def refuse_foreign(path: FilePath, head: Block) -> None:
    """Only the starts of a few lines are looked at, so no file can make a pattern slow."""
    trimmed = (text.strip()[:_CHARACTERS] for _, text in head.lines())
    lines = (text for text in trimmed if text and not text.startswith(_COMMENTS))
    start = "\n".join(islice(lines, _LINES)) + "\n"
    names = [name for name, opening in _OPENINGS.items() if re.match(opening, start, re.I)]
    names += [
        name
        for name, marker in _MARKERS.items()
        if re.search(f'^"?(?:{marker})', start, re.I | re.M)
    ]
    if names or _is_trivial_graph_format(head):
        name = names[0] if names else "TGF"
        raise fault(path, None, f"this looks like {name}; export an edge list or CSV instead")


def _is_trivial_graph_format(head: Block) -> bool:
    """Vertices with labels, a line `#`, and then arcs between those vertices."""
    above, _, below = head.text.partition("\n#\n")
    vertices, arcs = (
        [text.split(None, 2) for _, text in islice(Block(1, part + "\n").lines(), 1000)]
        for part in (above, below)
    )
    names = {words[0] for words in vertices if words}
    ends = {end for words in arcs for end in words[:2]}
    labels = {words[1] for words in vertices if len(words) > 1}
    return bool(ends) and ends <= names and len(names) == len(vertices) and not labels & names
