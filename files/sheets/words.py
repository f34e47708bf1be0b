# ruff: noqa: RUF001
"""The usual headings, in the main languages of manufacturing. They are matched as keywords.

The sets called `FIRM_...` decide by themselves, as stored tables rely on them. Any other word is
only evidence, since a stage or a product may have that name too.
"""

import re
from typing import Any

from bhfsp.files.sheets.grid import keyword, keywords, text_of, words_of

FIRM_JOB = keywords("job jobs")
FIRM_NAME = FIRM_JOB | keywords("jobname jobid name product part item 工件 产品")
FIRM_QUANTITY = keywords("quantity qty 数量")
FIRM_REMARK = keywords("remark remarks note notes comment comments 备注")
FIRM_MACHINES = keywords("machines machine 机器 机器数")
FIRM_BUFFERS = keywords("buffers")
FIRM_TOTAL = keywords("total totals sum 合计")

ORDER = keywords("""
    jobno jobnumber order orders orderno ordernumber orderid workorder productionorder wo batch lot
    auftrag auftragsnr auftragsnummer fertigungsauftrag los charge commande ordre of pedido orden
    ordem lote ordine commessa lotto zakázka zlecenie sipariş заказ партия 订单 订单号 訂單 工单
    工单号 作业 注文 작업 オーダー ジョブ ロット 주문 오더
""")
NAME = (
    FIRM_NAME
    | ORDER
    | keywords("""
    products productname parts partno partnumber items itemno article sku model material rowlabels
    produkt artikel teil bauteil werkstück bezeichnung produit pièce nom producto pieza artículo
    nombre produto peça nome prodotto pezzo articolo výrobek díl wyrób nazwa ürün parça изделие
    деталь продукт наименование 名称 零件 產品 製品 品名 品番 部品 제품 품목 품명 부품
""")
)
INDEX = keywords("# no nr n° id index idx pos row seq unnamed0 序号 番号 번호 №")
QUANTITY = FIRM_QUANTITY | keywords("""
    quantities orderqty orderquantity amount count pieces pcs units copies demand menge anzahl stück
    stückzahl stk quantité qté cantidad cant quantidade qtd quantità qtà aantal množství počet ks
    ilość adet miktar количество колво 數量 個数 件数 수량
""")
FACTS = {  # by the keyword of `Instance`
    "families": keywords("""
        family families productfamily setupfamily familie produktfamilie rüstfamilie famille familia
        famiglia rodina rodzina семейство 产品族 系列 ファミリー 제품군
    """),
    "release": keywords("""
        release releasedate releasetime ready readytime readydate arrival arrivaltime availablefrom
        earlieststart freigabe freigabetermin frühesterstart disponibilité liberación liberação
        rilascio поступление 到达时间 释放时间 投入日 着手可能日 투입일
    """),
    "due": keywords("""
        due duedate duetime dueby deadline deliverydate termin liefertermin lieferdatum fällig
        fälligkeit fälligkeitsdatum échéance délai datedelivraison vencimiento fechadeentrega
        fechaentrega plazo prazo datadeentrega scadenza datadiconsegna levertijd teslimtarihi срок
        交期 交货期 交货日期 納期 납기 납기일
    """),
    "weights": keywords("weight weights gewichtung pondération ponderación 权重 重み 가중치"),
}
NOT_WORK = (
    NAME
    | INDEX
    | FIRM_REMARK
    | keywords("""
    priority prio rank customer client price cost costs value revenue margin description status date
    colour color size length width height type category group code week shift plant operator
    priorität kunde preis kosten wert beschreibung bemerkung bemerkungen datum farbe gewicht typ
    priorité prix coût couleur poids remarque prioridad cliente precio costo coste fecha peso
    descripción observaciones prioridade preço custo data priorità prezzo descrizione prioriteit
    klant priorita zákazník cena priorytet klient öncelik müşteri fiyat приоритет клиент заказчик
    цена стоимость дата вес номер примечание 优先级 客户 价格 单价 成本 日期 编号 重量 優先度 顧客
    得意先 価格 単価 備考 우선순위 고객 가격 단가 비고
""")
)
_LAST_WORDS = keywords("id no nr number nummer code date datum price cost priority name")
_OTHER_UNIT = re.compile(r"(?i)[(\[]\s*(?:k?g|t|lbs?|[cm]m|%|[€$£¥]|eur|usd|gbp|cny)\s*[)\]]")

_SUM = FIRM_TOTAL | keywords("""
    subtotal grandtotal summe gesamt gesamtsumme gesamtergebnis gesamtzeit zwischensumme ergebnis
    insgesamt somme totaux suma totales soma totale somma totaal celkem součet razem ogółem toplam
    итого итог всего сумма σ
""")
_MEAN = keywords("""
    average avg mean mittelwert durchschnitt moyenne promedio průměr średnia ortalama среднее
""")
_ALONE = {  # these are common words or units too
    **dict.fromkeys(("all", "overall"), "sum"),
    **dict.fromkeys(("max", "maximum"), "maximum"),
    **dict.fromkeys(("min", "minimum"), "minimum"),
    "media": "mean",
    "ø": "mean",
    "median": "median",
}
_ASIAN_SUM, _ASIAN_MEAN = "[合总總小総][计計和]|汇总|集計|합계|총계|소계|^[计計계∑]$", "平均|평균"
_PIVOTS_PREFIX = re.compile(
    r"(?i)^(?:\w+ (?:of|von|de|di)\b|сумма по полю|求和项\W|平均值项\W|合計 /|합계 :)\s*(?=\S)"
)
SINGLE_MACHINE = keywords("machine maschine máquina macchina stroj maszyna makine станок 設備 설비")
_MACHINE = SINGLE_MACHINE | keywords("""
    machines mc maschinen maschinenzahl maschinenanzahl máquinas macchine stroje strojů maszyny
    maszyn станки станков машины машин
""")
_LIKE_MACHINES = keywords("""
    stations workstations resources servers capacity anlagen kapazität postes capacité equipos
    capacidad оборудование
""")
_COUNT = keywords("""
    no nr n number num count qty quantity of parallel identical available per stage anz anzahl zahl
    der nombre nb de número cantidad quantidade di aantal počet liczba ilość sayısı количество число
    кол во
""")
_ASIAN_MACHINES = (
    ".{0,4}[台臺][数數]|(?:机器|機器|機械|设备|設備)[数數]量?|(?:기계|설비) ?(?:대?수)|대수"
)
_AFFIXES = keywords("""
    id idx index no nr num number name code assigned planned scheduled t s sec min h hours minutes
""")
_BUFFER = keywords("""
    buffer buffers puffer pufferplätze tampon tampons bufor zásobník pulmón буфер 缓冲 缓冲区
    バッファ 버퍼
""")
_BUFFER_SIZE = _COUNT | keywords("size sizes places slots capacity after behind space größe")
NO_JOB = keywords("""
    setup setups setuptime changeover takt takttime cycletime cost costs efficiency oee utilisation
    utilization availability opno costcenter costcentre availablehours operators shifts rüstzeit
    taktzeit kosten
""")
UNIT = keywords(
    "unit units uom timeunit einheit zeiteinheit unité unidad unidade unità jednotka ед 单位 単位 "
    "단위"
)

STATION = keywords("""
    stage stages stagename stageid stageno station stations workstation workcenter workcentre
    process stufe arbeitsplatz arbeitsstation prozess poste étape postedetravail etapa estación
    estação centrodetrabajo proceso processo fase stazione postedecharge department abteilung
    reparto centrodetrabalho centrodilavoro рабочийцентр pracoviště stanowisko etap istasyon участок
    этап стадия 工序 工位 工作中心 阶段 工程 공정 작업장
""")
STEP = keywords("""
    operation operations op opno opnr operationno operationnumber opseq step stepno sequence seq
    task taskid vorgang vorgangsnr arbeitsgang avo schritt opération operación operação operazione
    operace phase operseq операции 공정순서 工程順 operacja операция 工步 作業 순서
""")
MACHINE = SINGLE_MACHINE | keywords(
    "machineid machineno resource ressource recurso 机器 设备 機械 기계"
)
TIME = keywords("""
    time times processingtime processtime proctime runtime operationtime optime cycletime duration
    minutes hours seconds p pt zeit dauer bearbeitungszeit stückzeit te temps durée tiempo duración
    tempo duração durata tijd čas czas süre время длительность 时间 加工时间 工时 時間 加工時間
    作業時間 시간 작업시간 가공시간
""")
PROCESS = keywords("""
    cut cutting saw sawing weld welding paint painting drill drilling mill milling turn turning
    lathe grind grinding polish polishing assembly assemble test testing pack packing packaging
    inspect inspection dry drying wash washing coat coating bake oven press bend bending mix mixing
    fill filling cast casting form forming print printing sägen schweißen lackieren bohren fräsen
    drehen schleifen montage prüfen verpacken découpe soudure peinture corte soldadura pintura
    montaje taglio saldatura резка сварка окраска сборка 切割 焊接 喷漆 装配 切断 溶接 塗装 組立
    検査 절단 용접 도장 조립
""")


def says_no_work(heading: Any) -> bool:
    words = words_of(heading)
    is_known = keyword(heading) in NOT_WORK - {""} or has_other_unit(heading)
    return is_known or (len(words) > 1 and words[-1] in _LAST_WORDS)


def has_other_unit(heading: Any) -> bool:
    return bool(_OTHER_UNIT.search(str(heading)[:100]))


def summary_named(label: Any) -> str | None:
    """Which one, as "sum" for "Grand Total". A pivot table's "Sum of Cut" is a stage."""
    text = _PIVOTS_PREFIX.sub("", text_of(label)[:100]) if "of all" not in str(label) else "sum"
    words = set(words_of(text))
    if words & _MEAN or re.search(_ASIAN_MEAN, text):
        return "mean"
    return "sum" if words & _SUM or re.search(_ASIAN_SUM, text) else _ALONE.get(keyword(text))


def says_machines(label: Any) -> bool:
    """As in "No. of machines"."""
    if keyword(label) in FIRM_MACHINES or re.fullmatch(_ASIAN_MACHINES, str(label)):
        return True
    return _says(label, _MACHINE | _LIKE_MACHINES, _COUNT)


def surely_says_machines(label: Any) -> bool:
    """Unlike "Servers", which may be a product."""
    return says_machines(label) and keyword(label) not in _LIKE_MACHINES


def core_of(heading: Any) -> str:
    """As a keyword, and without words such as those around "machine" in "assigned_machine_idx"."""
    words = words_of(re.sub(r"[(\[].*", "", str(heading)[:100]))
    return re.sub(
        "(?:号|名称|名|番号)$", "", "".join(word for word in words if word not in _AFFIXES)
    )


def says_time(heading: Any) -> bool:
    return keyword(heading) in TIME or bool(
        {*words_of(heading)} & TIME - {"p"}
        or re.search("zeit$|[工时時][时间間]$", keyword(heading))
    )


def says_buffers(label: Any) -> bool:
    return _says(label, _BUFFER, _BUFFER_SIZE)


def _says(label: Any, main: frozenset[str], others: frozenset[str]) -> bool:
    words = set(words_of(re.sub(r"\(.*\)", "", str(label)[:100])))
    return bool(words & main) and words <= main | others
