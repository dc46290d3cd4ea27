"""What becomes of each Nastran card. One that is not listed here stops the run."""

from collections.abc import Mapping

from icebelt.meshing.formats.ledger import PLASTICITY, SOLID, Ledger
from icebelt.meshing.formats.nastran.cards import Bulk
from icebelt.meshing.formats.table import Place, Table, words

# The most fields that each may have, or None for a list.
READ: dict[str, int | None] = {
    **dict.fromkeys(words("GRID GRDSET CORD1R CORD1C CORD1S BAROR BEAMOR PELAS CELAS2"), 8),
    **dict.fromkeys(words("CORD2R CORD2C CORD2S PSHELL"), 11),
    **dict.fromkeys(words("CQUAD4 CQUADR CTRIA6"), 14),
    **dict.fromkeys(words("CTRIA3 CTRIAR CBUSH"), 13),
    **{"CQUAD8": 17, "CBAR": 16, "CBEAM": 18, "PBAR": 19, "CROD": 4, "CONROD": 8, "PROD": 6},
    **{"MAT1": 12, "CELAS1": 6, "RBAR": 9, "SPC": 7, "SPCD": 7},
    **dict.fromkeys(words("PBARL PBEAM PBEAML PBUSH SPC1 SPCADD MPC MPCADD RBE2 RBE3")),
    **dict.fromkeys(words("SET1 PARAM MDLPRM")),
}
LOADS = words("""
    FORCE FORCE1 FORCE2 MOMENT MOMENT1 MOMENT2 PLOAD PLOAD1 PLOAD2 PLOAD4 GRAV ACCEL ACCEL1 RFORCE
    LOAD LOADADD LSEQ SLOAD DEFORM TEMP TEMPD TEMPP1 TEMPRB DAREA DLOAD RLOAD1 RLOAD2 TLOAD1 TLOAD2
    DELAY DPHASE SPCD
""")
NO_BEARING = words("""
    CONM1 CONM2 CMASS1 CMASS2 CMASS3 CMASS4 PMASS NSM NSM1 NSML NSML1 NSMADD
    CDAMP1 CDAMP2 CDAMP3 CDAMP4 PDAMP CVISC PVISC TABDMP1 PLOTEL PLOTEL3 PLOTEL4 CBARAO
    EIGR EIGRL EIGB EIGC NLPARM NLPCI NLSTEP TSTEP TSTEPNL FREQ FREQ1 FREQ2 FREQ3 FREQ4 FREQ5
    TABLED1 TABLED2 TABLED3 TABLED4 TABLEM1 TABLES1 MAT4 MAT5 SET SET3 GROUP SEQGP ECHOON ECHOOFF
""")
PARAMETERS = words("""
    POST POSTEXT OGEOM OMACHPR OUGCORD OIBULK PRGPST PRTMAXIM AUTOSPC AUTOMSET K6ROT SNORM GRDPNT
    WTMASS COUPMASS MAXRATIO BAILOUT NOCOMPS NOFISR SRCOMPS PATVER NEWSEQ DDRMM LGDISP G W3 W4
    LMODES LFREQ HFREQ RESVEC TINY EPZERO EPPRT CHECKEL EFFMASS DBALL CURV OPPHIPA ALTRED UNITSYS
""")
MODEL_PARAMETERS = words("HDF5 OFFDEF")
_SOLIDS = dict.fromkeys(words("CHEXA CPENTA CTETRA CPYRAM CPYRA"), SOLID)


def check_parameter(name: str, value: str, place: Place, ledger: Ledger) -> None:
    no_inertia_relief = name == "INREL" and value == "0"
    if name not in PARAMETERS and not no_inertia_relief:
        ledger.refuse(place._replace(card=f"PARAM {name}"))


def _refuse_indented_cards(table: Table, ledger: Ledger) -> None:
    """One that starts in column 9 would vanish as the continuation of a card that is not read."""
    for at in table.filled_from(8).nonzero()[0].tolist():
        if names := (READ.keys() | _SOLIDS.keys()) & {
            text.strip().upper() for text in table.rows[at][8::8]
        }:
            ledger.refuse(table.place(at), f"an indented {min(names)} follows it")


def sort_cards(
    bulk: Bulk,
    ledger: Ledger,
    also_read: Mapping[str, int] | None = None,
    refused: Mapping[str, str] = _SOLIDS,
) -> None:
    """`refused` gives the reason for each of its cards."""
    read = {**READ, **(also_read or {})}
    for name, table in bulk.tables.items():
        if name in LOADS:
            ledger.left_out[name] += len(table)
        if name in LOADS | (NO_BEARING - {"GROUP"}) | {"PARAM", "MATS1"}:
            _refuse_indented_cards(table, ledger)
        if name == "MATS1":
            for row in table:
                if row.word(2) == "NLELAST":
                    ledger.refuse(row.place, "non-linear elasticity")
            ledger.notes.append(PLASTICITY)
        elif name.startswith("="):
            ledger.refuse(table.place(0), "replication; write the cards out")
        elif name in refused or name not in read.keys() | LOADS | NO_BEARING:
            ledger.refuse(table.place(0), refused.get(name, ""))
        elif most := read.get(name):
            ledger.refuse_any(table.filled_from(most), table.place, "more fields than are known")
    for row in bulk["PARAM"]:
        check_parameter(row.word(0), row.word(1), row.place, ledger)
    for row in bulk["MDLPRM"]:
        for name in sorted(set(row.words()[::2]) - MODEL_PARAMETERS):
            ledger.refuse(row.place._replace(card=f"MDLPRM {name}"))
