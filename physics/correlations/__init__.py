"""The published vent correlations, in the order in which they are shown.

They import the mixtures, the case and rigs.
"""

from . import bartknecht, bradley, british, laminar, molkov, munday, nfpa

METHODS = {
    method.name: method
    for method in (
        bartknecht.EN14994,
        bartknecht.ELONGATED,
        bartknecht.GAS_FIT,
        bartknecht.SIMPSON,
        nfpa.NFPA68,
        nfpa.SWIFT,
        laminar.LAMINAR,
        laminar.BURNING_RATE,
        laminar.CATES_SAMUELS,
        laminar.RUNES,
        bradley.COVERED,
        bradley.OPEN,
        bradley.TWO_PEAKS,
        bradley.YAO,
        molkov.GENERAL,
        molkov.SMALL_VESSEL,
        molkov.MOLKOV2001,
        molkov.BRAGIN,
        molkov.BRAGIN_UPPER,
        british.CUBBAGE_SIMMONDS,
        british.CUBBAGE_MARSHALL,
        british.RASBASH1959,
        british.DUCT,
        british.RASBASH1969,
        british.RASBASH1976,
        munday.SAFE_AREA,
    )
}
