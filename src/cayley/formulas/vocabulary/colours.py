"""The named colours, each as six hexadecimal digits."""

import re

from cayley.formulas.errors import FormulaError
from cayley.formulas.vocabulary.commands import parse_pairs

# The basic names are those that xcolor always has. The further ones come from CSS and from the option dvipsnames.
_BASIC = """
    red FF0000 green 00FF00 blue 0000FF cyan 00FFFF magenta FF00FF yellow FFFF00 black 000000 white FFFFFF gray 808080
    darkgray 404040 lightgray BFBFBF brown BF8040 lime BFFF00 olive 808000 orange FF8000 pink FFBFBF purple BF0040
    teal 008080 violet 800080
"""
_FURTHER = """
    aqua 00FFFF coral FF7F50 crimson DC143C darkblue 00008B darkcyan 008B8B darkgreen 006400 darkmagenta 8B008B
    darkorange FF8C00 darkred 8B0000 darkviolet 9400D3 dodgerblue 1E90FF firebrick B22222 forestgreen 228B22
    fuchsia FF00FF gold FFD700 goldenrod DAA520 grey 808080 indigo 4B0082 lightblue ADD8E6 lightgreen 90EE90
    limegreen 32CD32 maroon 800000 navy 000080 orangered FF4500 royalblue 4169E1 salmon FA8072 seagreen 2E8B57
    silver C0C0C0 skyblue 87CEEB steelblue 4682B4 tomato FF6347 turquoise 40E0D0 GreenYellow D9EA57 Yellow FFF200
    Goldenrod FDDE2A Dandelion FAB42C Apricot F9AD6F Peach F68548 Melon F68D6D YellowOrange F7980F Orange F46E2B
    BurntOrange F68512 Bittersweet BF3F15 RedOrange F14B2E Mahogany A7271F Maroon AD2231 BrickRed B5251C Red ED1C24
    OrangeRed EC0E58 RubineRed EC047E WildStrawberry ED1466 Salmon F57B80 CarnationPink F35EB7 Magenta EC008C
    VioletRed F030A2 Rhodamine EF2EA1 Mulberry A82596 RedViolet 9F1465 Fuchsia 88258C Lavender F685C8 Thistle DA68BB
    Orchid AF5CB5 DarkOrchid 9F3F8B Purple 95329D Plum 8D198F Violet 52399C RoyalPurple 5B349A BlueViolet 433594
    Periwinkle 786DBE CadetBlue 6E6A9C CornflowerBlue 5CB4E8 MidnightBlue 07608F NavyBlue 266BBD RoyalBlue 176FC0
    Blue 2E3192 Cerulean 14A3E6 Cyan 00ADEF ProcessBlue 0AB0F0 SkyBlue 61CBDE Turquoise 26B8CF TealBlue 23B3B3
    Aquamarine 2EB9BD BlueGreen 26B7B8 Emerald 00A99F JungleGreen 03AA9C SeaGreen 4FC296 Green 00A650
    ForestGreen 159B52 PineGreen 10886E LimeGreen 80CC28 YellowGreen 8FD35B SpringGreen BDE14C OliveGreen 3B7D25
    RawSienna 94340E Sepia 5F1609 Brown 741E0C Tan D89267 Gray 918F8F Black 231F20 White FFFFFF
"""
BASIC = parse_pairs(_BASIC)
COLOURS = BASIC | parse_pairs(_FURTHER)
_FULL_SCALE = {"rgb": 1, "RGB": 255}


def parse_colour(model: str, typed: str) -> str:
    r"""Return the colour for the optional model and the argument of \\color."""
    if model in _FULL_SCALE and re.fullmatch(r"(?:(?:[0-9]{1,3}|[0-9]?\.[0-9]+),){3}", typed + ","):
        parts = [float(part) / _FULL_SCALE[model] for part in typed.split(",")]
        if max(parts) <= 1:
            return "".join(f"{round(255 * part):02X}" for part in parts)
    if re.fullmatch("(?:HTML|#)[0-9A-Fa-f]{6}", model + typed):
        return typed[-6:].upper()
    mixture = re.fullmatch(r"(\w+)(?:!(100|[0-9]{1,2})(?:!(\w+))?)?", typed)
    if not model and mixture and mixture[1] in COLOURS and (other := mixture[3] or "white") in COLOURS:
        return _mix(COLOURS[mixture[1]], int(mixture[2] or 100) / 100, COLOURS[other])
    raise FormulaError(typed or "color", f"found the colour {typed[:30]!r}; expected a name such as red, or #RRGGBB")


def _mix(first: str, share: float, second: str) -> str:
    channels = zip(bytes.fromhex(first), bytes.fromhex(second), strict=True)
    return bytes(round(share * one + (1 - share) * other) for one, other in channels).hex().upper()
