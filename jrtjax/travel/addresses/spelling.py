"""One spelling for all the ways of writing a street or a name."""

import functools
import re
import unicodedata

Words = tuple[str, ...]


def _short_forms(table: str) -> dict[str, str]:
    """In each group, the first word stands for the others."""
    groups = [group.split() for group in table.split(",")]
    return {word: group[0] for group in groups for word in group}


_DIRECTIONS = _short_forms(
    "n north, s south so, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
_KINDS = _short_forms(
    """st street str saint, ave avenue av avn, rd road, dr drive drv doctor, ln lane, ct court crt, pl place,
    blvd boulevard blv bd, cir circle circ, ter terrace terr, pkwy parkway pky, hwy highway, sq square, trl trail,
    aly alley, way wy, pike pk, tpke turnpike, expy expressway, fwy freeway, plz plaza, cres crescent, cl close, row,
    loop, walk, xing crossing, cv cove, byp bypass, ext extension, gdns gardens"""
)
# Suffixes from USPS Publication 28 that are also common inside the names of streets and towns.
# They are spelt out, so that a misspelling such as "Mil Rd" still resembles "Mill Rd".
_LANDSCAPE_KINDS = _short_forms(
    """ridge rdg rdge, trace trce, view vw, creek crk, landing lndg lndng, manor mnr, annex anx, arcade arc, beach bch,
    bend bnd, bluff blf, branch br brnch, bridge brg, brook brk, causeway cswy, cliff clf, common cmn, commons cmns,
    corner cor, corners cors, course crse, crest crst, canyon cyn, dale dl, estate est, estates ests, falls fls,
    ferry fry, field fld, fields flds, forest frst, forge frg, fork frk, forks frks, garden gdn, gateway gtwy, glen gln,
    green grn, grove grv, harbor hbr harbour, haven hvn, hill hl, hills hls, hollow holw, knoll knl, knolls knls,
    lake lk, lakes lks, lodge ldg, meadow mdw, meadows mdws, mill ml, mills mls, mountain mtn, motorway mtwy,
    orchard orch, overpass opas, passage psge, pine pne, pines pnes, plain pln, plains plns, prairie pr, ranch rnch,
    river riv, shoal shl, shoals shls, shore shr, shores shrs, skyway skwy, spring spg, station sta, stream strm,
    summit smt, throughway trwy, trafficway trfy, valley vly, vista vis, run, path, pass, mews"""
)
_OTHERS = _short_forms(
    """mt mount, ft fort, pt point, hts heights, ctr center centre cntr, hosp hospital, med medical, univ university,
    jr junior, sr senior, rte route rt, co county, spgs springs, jct junction, vlg village, elem elementary, sch school,
    dept department, intl international, natl national, mem memorial, comm community, apts apartments"""
)
_ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
    fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"""
_SHORT = _DIRECTIONS | _KINDS | _LANDSCAPE_KINDS | _OTHERS
_SHORT |= {word: str(number) for number, word in enumerate(_ORDINALS.split(), 1)}
DIRECTIONS, STREET_KINDS = frozenset(_DIRECTIONS.values()), frozenset(_KINDS.values())
STREET_SUFFIXES = STREET_KINDS.union(_LANDSCAPE_KINDS.values())

_APOSTROPHES = re.compile("['`\N{RIGHT SINGLE QUOTATION MARK}]")
_WORD = re.compile(r"[^\W_]+")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th)$")
_SPLIT_DIRECTION = re.compile(r"\b([ns]) ([ew])\b")
_GERMAN_STREET = re.compile(r"(?<=\w)(strasse|str)\b")


def folded(text: str) -> str:
    """In lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("\N{FRACTION SLASH}", "/")
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@functools.lru_cache(maxsize=100_000)
def words(text: str) -> Words:
    """The same for "North Charles Street" and "N. CHARLES ST", and for "St Mary's" and "Saint Marys"."""
    plain = _GERMAN_STREET.sub(" st", _APOSTROPHES.sub("", folded(text)).replace("&", " and "))
    short = (_SHORT.get(word) or _ORDINAL_ENDING.sub("", word) for word in _WORD.findall(plain) if word != "the")
    return tuple(_SPLIT_DIRECTION.sub(r"\1\2", " ".join(short)).split())


def street_words(street: str) -> Words:
    """As `words`, and the same for "Charles St N" as for "N Charles St"."""
    own = words(street)
    return (own[-1], *own[:-1]) if len(own) > 2 and own[-1] in DIRECTIONS and own[-2] in STREET_SUFFIXES else own


def stem(street: Words) -> Words:
    """A street without its direction and kind, which are what people most often leave out."""
    return tuple(word for word in street if word not in DIRECTIONS and word not in STREET_KINDS) or street


def house_number(text: str) -> str:
    """The same for "12 B", "12-b" and "12B, floor 2"."""
    return re.sub(r"\s+|-(?=\D)", "", folded(text).partition(",")[0])


def house_numbers(text: str) -> set[str]:
    """All that a map's "12;14" or "12-16" covers."""
    numbers = {house_number(part) for part in re.split(r";|,(?=\s*\d+\w?\s*(?:,|$))", text)}
    for number in list(numbers):
        if span := re.fullmatch(r"(\d{1,6})-(\d{1,6})", number):
            low, high = map(int, span.groups())
            # Other pairs, such as 37-12 in Queens, are one number.
            if 0 < high - low <= 20 and (high - low) % 2 == 0:
                numbers.update(map(str, range(low, high + 1, 2)))
    return numbers


def postcode_key(text: str) -> str:
    """The same for a ZIP code with its four extra digits, or as a spreadsheet writes it for a number."""
    return re.sub(r"^(\d{5})-?\d{4}$", r"\1", re.sub(r"\.0$|[\s.,]", "", folded(text))).lstrip("0")
