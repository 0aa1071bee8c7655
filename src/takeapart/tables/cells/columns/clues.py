"""The words in a header that speak for or against a column."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from takeapart.phrases import one_slip_apart
from takeapart.tables.cells.columns.headers import header_key, words
from takeapart.tables.cells.values import CURRENCIES
from takeapart.tables.schema import Table

Verdict = Literal["clear", "doubtful", "no"]
Words = frozenset[str]


def _words(text: str) -> Words:
    return frozenset(text.split())


QUANTITY = _words(
    "qty qtys quantity quantities qnty qnt quant qte qté quantité menge anzahl anz stückzahl stück stk cantidad "
    "quantità quantidade qtd qtde aantal antal ilość количество кол 数量 用量 個数 員数 수량 pcs pieces count "
    "nooff numberoff noreq noreqd "
    "norequired numberrequired numberused howmany perassembly perparent noofparts numberofparts nrofparts"
)
COST = _words("cost costs kosten coût cout costo coste custo koszt стоимость 成本 费用 expense expenses charge")
PRICE = _words("price prices preis prix precio prezzo preço цена 单价 价格")
TIME = _words(
    "time times duration minute minutes mins second seconds secs sec hour hours hrs zeit dauer minuten sekunden durée "
    "mmss temps tiempo duración tempo время 时间 工时 時間"
)
INCOME = _words("resale resell sale sales sell sells selling sold salvage worth income revenue proceeds erlös")
YIELD = _words("yield yields recovery ausbeute rendement rendimiento 良率 good reusable success pass")
IDENTIFIER = _words("number no nr num nummer id code sku pn ipn ref référence 编号 编码 料号 артикул")
DESCRIPTION = _words(
    "description desc descr name title bezeichnung benennung désignation descripción 名称 наименование"
)
_THING = _words(
    "item items part parts component components comp article artikel teil bauteil komponente pièce pieza sku pn ipn "
    "child sachnummer matnr idnrk 物料 零件"
)
_WHOLE = _words("parent assembly assy product produkt baugruppe father 父项")
_TOTAL = _words("total totals extended ext cumulative cum overall sum gesamt rolled")
_OPENING = _words("teardown disassembly dismantling dismantle opening open strip labour labor demontage")
_HAZARD = _words(
    "hazard hazards hazardous haz hazmat dangerous danger dg unnumber toxic gefahrstoff gefahrgut gefährlich dangereux"
)
_NOT = _words("non not without nicht kein")
_FOR_SEVERAL = _words("hundred thousand dozen k m batch lot box pack pallet kg hour hr day week month year")
# Things that people keep beside a table, and that no plan uses.
OTHER = _words(
    "weight mass gewicht masse poids kg g gram grams lb lbs oz length width height depth thickness diameter size area "
    "volume density mm cm inch torque nm force voltage power temperature revision rev version issue drawing dwg sheet "
    "page figure fig photo picture image url link file date created modified updated year age day days lead start "
    "finish end deadline supplier vendor manufacturer mfr mfg mpn maker brand customer owner operator worker workers "
    "operators persons staff crew headcount "
    "people author location bin shelf bay rack aisle warehouse site plant station cell zone department category class "
    "type kind group family status state colour color difficulty complexity priority rank rating score skill risk "
    "ergonomics note notes remark remarks comment comments barcode ean gtin serial batch index row line pos position "
    "balloon bubble find designator reference center centre account tax vat discount margin co2 energy min max minimum "
    "maximum reorder safety deviation std stdev variance sd complete direction"
) - {"min"}


@dataclass(frozen=True)
class Clue:
    clear: Words
    doubtful: Words = frozenset()
    against: Words = frozenset()
    unsure: Words = frozenset()  # They turn a clear word into a doubtful one.
    sure: Words = frozenset()  # They turn a doubtful word into a clear one.
    despite: Words = frozenset()  # Words of OTHER that do not speak against it.
    opposite: Words = frozenset()  # The column is about this, but cannot be read as it stands.
    advice: str = ""  # What to do then.

    def objection(self, header: str) -> str:
        """Why a column that is about this cannot be read as it stands."""
        found = meaningful_words(header)
        if found & self.against:
            return ""
        if found & self.opposite or (found & _NOT and found & self.clear):
            return self.advice or "Its header says the opposite, so add a column that says it plainly"
        after_per = re.search(r"(?i)(?:\bper|_per|\bpro|/)[ _]?(\d{2,}|[a-z]+)", header)
        is_for_several = after_per and (after_per[1].isdecimal() or after_per[1].lower() in _FOR_SEVERAL - self.despite)
        return "Its figures are not for one unit, so add a column in which they are" * bool(
            is_for_several and found & self.clear
        )

    def verdict(self, header: str) -> Verdict:
        found = meaningful_words(header)
        if self.objection(header):
            return "doubtful"
        if found & (self.against | OTHER - self.despite - self.clear - self.doubtful):
            return "no"
        if found & self.clear:
            return "doubtful" if found & self.unsure else "clear"
        if found & self.doubtful:
            return "clear" if found & self.sure else "doubtful"
        return "no"


_MONEY = COST | PRICE | _words("value")
_FIGURES = QUANTITY | _MONEY | TIME | YIELD
_NOT_THE_QUANTITY = _words("min moq multiple reserved allocated shipped delivered invoiced cancelled")
_STOCK = _words("stock hand onhand available inventory bestand")
_QUANTITY = Clue(
    QUANTITY,
    _words("amount usage units required multiplicity instances occurrences x"),
    _MONEY
    | TIME
    | _STOCK
    | _NOT_THE_QUANTITY
    | _words("scrap parent base output order ordered build tool tools level %"),
    unsure=_TOTAL | _words("screw screws fastener fasteners") | YIELD,
)
_COST = Clue(
    COST,
    _words("labour labor") | frozenset(CURRENCIES),
    _THING | TIME | INCOME | _words("material purchase replacement new disposal rate h hr min s code value price"),
    unsure=_TOTAL | _words("tool fixed"),
    sure=frozenset(CURRENCIES),
)
_TIME = Clue(
    TIME | _words("min"),
    _words("work effort takt s h"),
    _MONEY | QUANTITY | _words("rate stamp timestamp wait waiting cumulative cum elapsed"),
    unsure=_TOTAL | _words("setup change changeover"),
    sure=_words("s h"),
)
_YIELD = Clue(
    YIELD,
    _words("probability chance quality"),
    _MONEY | TIME | QUANTITY,
    opposite=_words("scrap loss defect defective fail failure reject waste damage damaged breakage"),
    advice="A yield is the share that is good, so add a column with that",
)
_ITEM = Clue(
    _THING | _words("product material code"),
    IDENTIFIER | DESCRIPTION,
    _FIGURES | _words("parent order lot level unit uom"),
    sure=DESCRIPTION,
)
_CHILD = replace(_ITEM, against=_ITEM.against | _WHOLE - {"product"})
_PRODUCT = Clue(
    _WHOLE | _words("model device appliance machine gerät modell return"), against=_FIGURES | _words("level time")
)

# By table, or "" for any, and column. They are tried in this order.
CLUES: dict[tuple[str, str], Clue] = {
    ("supply", "quantity"): Clue(
        QUANTITY | _STOCK, _QUANTITY.doubtful, _MONEY | TIME | _NOT_THE_QUANTITY | _words("code order")
    ),
    ("demand", "quantity"): Clue(
        QUANTITY | _words("demand wanted needed ordered required"), _QUANTITY.doubtful,
        _MONEY | _STOCK | _NOT_THE_QUANTITY,
    ),
    ("bom", "parent_quantity"): Clue(
        _words("parentquantity parentqty basequantity baseqty outputqty outputquantity bmeng"),
        _words("batchsize lotsize batchqty batchquantity"), _MONEY | TIME | YIELD, despite=_words("batch size"),
    ),
    ("", "quantity"): _QUANTITY,
    ("supply", "cost"): Clue(
        _words("purchaseprice costeach costperunit costperpiece einkaufspreis"),
        COST | PRICE,
        _TOTAL | _words("standard average avg book stock inventory sale sales selling list retail holding value"),
        sure=_words("purchase purchasing buy buying offer acquisition"),
    ),
    ("demand", "price"): Clue(
        PRICE | _words("revenue"), against=_TOTAL | COST | _words("purchase"), unsure=_words("list")
    ),
    ("demand", "penalty"): Clue(_words("penalty penalties"), against=_TOTAL),
    ("items", "value"): Clue(
        frozenset(), _words("value wert"), _TOTAL | _words("book stock inventory remains"),
        sure=_words("scrap salvage resale leftover residual recycling"),
        opposite=_words("disposal entsorgung"), advice="A disposal fee is a negative value, so add a column with that",
    ),
    ("items", "holding_cost"): Clue(_words("holding carrying storage"), against=TIME),
    ("items", "setup_cost"): Clue(_words("setup changeover"), against=TIME | _words("min s h")),
    ("items", "teardown_cost"): Clue(
        frozenset(), COST, _words("standard average avg unit purchase material disposal holding setup storage"),
        sure=_OPENING,
    ),
    ("items", "teardown_minutes"): replace(_TIME, doubtful=frozenset(), unsure=_TIME.unsure | _words("assembly build")),
    ("resources", "rate"): Clue(
        _words("rate wage stundensatz") | COST, against=_TOTAL | _words("overtime"), despite=_words("hour hr")
    ),
    ("resources", "minutes"): Clue(
        TIME | _words("min capacity available"), against=_MONEY | _words("rate wage used"), despite=_words("week")
    ),
    ("", "minutes"): _TIME,
    ("", "cost"): _COST,
    # What an ERP calls scrap is lost in making the product.
    ("bom", "yield"): replace(_YIELD, doubtful=frozenset(), against=_YIELD.against | _YIELD.opposite),
    ("", "yield"): _YIELD,
    ("grades", "share"): Clue(_words("share probability chance fraction proportion percent percentage %")),
    ("", "hazardous"): Clue(
        _HAZARD, unsure=_words("free checked assessed tested safe"), despite=OTHER - _words("note notes")
    ),
    ("steps", "outline_level"): Clue(_words("outlinelevel")),
    ("steps", "step"): Clue(
        _words("step task operation activity action instruction whattodo schritt arbeitsschritt vorgang étape paso"),
        DESCRIPTION, _FIGURES | _THING | _words("previous prior next predecessor preceding mode"), sure=DESCRIPTION,
    ),
    ("", "after"): Clue(
        _words(
            "after predecessor predecessors pred preds precedence precedences precedent precedents preceded preceding "
            "prerequisite prerequisites prereq prereqs depends dependency dependencies requires needs previous prior "
            "follows follow dofirst blockedby vorgänger prédécesseur prédécesseurs predecesor predecesoras 紧前 前置"
        ),
        _words("before"),
        despite=OTHER,
    ),
    ("steps", "successors"): Clue(_words("successor successors succ next followers precedes nachfolger 紧后")),
    ("steps", "sequence"): Clue(frozenset(), _words("sequence seq order stage reihenfolge")),
    ("steps", "releases"): Clue(
        _THING | _words("releases released release output outputs removes removed recovered frees gives"),
        against=_FIGURES - YIELD | _words("tool"),
    ),
    ("bom", "level"): Clue(
        _words("level lvl lev stufe ebene niveau nivel indent indenture 层级"), _words("depth"), _STOCK | _FIGURES
    ),
    ("bom", "parent"): Clue(
        _WHOLE, _words("subassembly subassy module"), _FIGURES | _words("level seq child component")
    ),
    ("", "product"): _PRODUCT,
    ("bom", "child"): replace(_CHILD, against=_CHILD.against | _WHOLE),
    ("builds", "part"): replace(_CHILD, against=_CHILD.against | _WHOLE),
    ("bom", "item"): _CHILD,
    ("", "item"): _ITEM,
    ("bom", "bill"): Clue(_words("bomversion bomrevision bomalternative alternativebom altbom"), despite=OTHER),
    ("bom", "unit"): Clue(_words("uom um unitofmeasure componentunit einheit"), against=_words("parent base")),
}  # fmt: skip

_KNOWN = OTHER.union(IDENTIFIER, *(clue.clear | clue.doubtful | clue.against for clue in CLUES.values()))
_LONG = sorted({word for clue in CLUES.values() for word in clue.clear if len(word) >= 5} | {"minutes", "costs"})
# These count inside a longer word too, as in ITEMQTY or Komponentenmenge.
_STEMS = _words("qty quantity menge anzahl kosten zeit dauer nummer artikel teil gewicht")
_STEMS |= {word for word in _KNOWN if word[0] >= "\u4e00"}
_SAYS_WHAT = OTHER.union(
    IDENTIFIER, _FIGURES, INCOME, _STOCK, _words("level seq sequence step task scrap rate unnamed min")
)
_FOR_ONE = re.compile(r"(?i)(?:\bper|_per|/)[ _]?(?:piece|pc|unit|each|part|item|step|task)s?\b")


def clue_for(table: Table, column: str) -> Clue | None:
    return CLUES.get((table.name, column)) or CLUES.get(("", column))


@lru_cache(maxsize=4096)
def meaningful_words(header: str) -> Words:
    """A header's words, the whole of it as one, and the known words that it has inside or misspells."""
    found = {*words(_FOR_ONE.sub("", header) or header), header_key(header)}
    for word in found - _KNOWN:
        found |= {part for stem in _STEMS if stem in word for part in (stem, word.replace(stem, ""))}
        found |= {known for known in _LONG if len(word) > 3 and known[0] == word[0] and one_slip_apart(known, word)}
    if "lines" in found:  # The product of a bill's line is a part.
        found = {"component" if word == "product" else word for word in found}
    return frozenset(found - {""})


def says_nothing_known(header: str) -> bool:
    return meaningful_words(header).isdisjoint(_SAYS_WHAT)
