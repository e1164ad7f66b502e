"""The words that vendors use for columns and months, in many languages.

Each set holds its words in the plain form that `words` gives.
"""

import re
import unicodedata
from functools import cache


def words(text: str) -> list[str]:
    """Split text into lower-case words without accents: "AdjClôture_2" gives adj, cloture, 2."""
    # Put a space where camelCase starts a word.
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).casefold().translate(_PLAIN_LETTERS)
    bare = "".join(
        char for char in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(char)
    )
    # A word is a run of letters, a run of digits, or a percent sign.
    return re.findall(r"[^\W\d_]+|\d+|%", unicodedata.normalize("NFC", bare))


_PLAIN_LETTERS = str.maketrans({"ł": "l", "ı": "i", "ø": "o", "æ": "ae", "đ": "d"})
"""Letters that Unicode does not take apart into a plain letter and an accent."""


def consists_of(label: str, names: frozenset[str]) -> bool:
    """Whether a label has words, and all of them are among `names`."""
    return bool(found := words(label)) and names.issuperset(found)


def _word_set(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words(entry))


ADJUSTED = _word_set(
    """adj adjusted adjustment adjclose ajustado ajuste ajustée aggiustata
    rettificata rettificato bereinigt bereinigter angepasst aangepast
    aangepaste justerad skorygowane 調整後終値"""
)
CLOSE = _word_set(
    """close closing prccd prccm prccq dlyclose schluss schlusskurs clôture fermeture cierre
    fechamento fecho chiusura slot slotkoers sluiting zamknięcie stängning
    stängningskurs slutkurs sluttkurs lukkekurs kapanış закрытие закрытия 收盘
    收盘价 收盤 收盤價 終値 종가 penutupan záró závěr κλείσιμο ราคาปิด סגירה נעילה
    إغلاق الإغلاق"""
)
LAST = _word_set(
    """last ltp settle settlement preult zuletzt letzter dernier último
    última laatste ostatnio senaste siste seneste viimeisin şimdi son
    terakhir"""
)
PRICE = _word_set(
    """price prices px prc dlyprc mthprc nav value rate kurs preis wert prix cours valeur
    precio valor preço cotação cotización prezzo valore quotazione prijs
    koers waarde cena pris hinta fiyat цена курс 价格 価格 가격 harga"""
)
ANY_PRICE = ADJUSTED | CLOSE | LAST | PRICE
OPEN_HIGH_LOW = _word_set(
    """open opening high low openprc askhi bidlo prcod prchd prcld eröffnung eröffnungskurs erster
    hoch tief höchstkurs tiefstkurs tageshoch tagestief ouverture ouv haut bas apertura máximo
    mínimo abertura máxima mínima massimo minimo hoog laag hoogste laagste otwarcie najwyższy
    najniższy max min öppning högst högsta lägst lägsta açılış yüksek düşük откр открытие макс мин
    开盘 开盘价 高 低 最高价 最低价 開盤價 最高價 最低價 始値 高値 安値 시가 고가 저가"""
)
"""The open, the high and the low."""
PAYOUT = _word_set(
    """dividend dividends div divs divamt dps coupon distribution distributions payout payouts
    gain gains
    dividende dividenden dividendes dividendo dividendos dividendi ausschüttung ausschüttungen
    utdelning utbytte udbytte dywidenda temettü дивиденды 分红 股息 配当 配当金 分配金 배당금"""
)
"""What a share or a fund pays its holders, capital gains included."""
NOT_PRICE = OPEN_HIGH_LOW | _word_set(
    """distribution distributions payout payouts dividende dividendo ausschüttung
    volume vol tickvol change chg % pct percent
    prev previous spread cap marketcap dividend dividends split splits gains
    factor turnover trades tradecount count openint interest qty quantity
    amount size volumes caps news id unnamed vwap ratio var volumen umsatz stücke vortag
    variation variación anterior variação volumi variazione wolumen zmiana obrót volym hacim hac
    fark объём изм 交易量 成交量 涨跌幅 出来高 거래량"""
)
QUALIFIERS = _word_set(
    """per share unit of day daily official obs mid spot average avg total de di do du del la w
    usd eur gbp jpy chf usdt dly mth"""
)
"""Words that leave a heading's meaning as it is, as in "Close USD" or "Price per share"."""
BESIDE_PAYOUT = QUALIFIERS | _word_set(
    """amount amt cash capital cap ex paid income gross long short term lt st
    aud cad nzd inr cny hkd sek nok dkk"""
)
"""Words that may stand with one for a payout, as in "Long-term capital gain"."""
ADJUSTED_FOR = _word_set("split splits dividend dividends and for")
"""Words that may follow "adjusted", as in "Close adjusted for splits"."""
RETURNS = _word_set("return returns ret logret rendite rendement retorno rendimento noise")
SIGNED_PRICE = _word_set("prc altprc dlyprc mthprc dly mth")
"""Prices in the CRSP database, where a minus marks the midpoint of bid and ask on an idle day."""
REMARKS = _word_set(
    """source sources unit units currency frequency note notes updated release
    comment comments remark remarks footnote disclaimer copyright decimals multiplier downloaded
    kommentar bemerkung anmerkung hinweis dezimalstellen commentaire remarque comentario nota
    quelle einheit fuente unidad fonte unité"""
)
"""Words that start a header row which describes the columns but does not name them."""
LEVELS = _word_set("level levels")
DATE = _word_set(
    """date dates datetime timestamp ts unix epoch datum fecha data dato
    tarih päivämäärä дата 日期 日付 날짜 tanggal séance handelstag datadate caldt
    dlycaldt mthcaldt yyyymm yyyymmdd yymmdd 年月日 일자 ημερομηνία תאריך التاريخ"""
)
TIME = _word_set(
    "time hour zeit uhrzeit heure hora ora tijd czas godzina tid saat время 时间 時刻 시간"
)
YEAR = _word_set("year jahr année año ano anno jaar rok år yıl год 年")
MONTH = _word_set("month monat mois mes mese maand miesiąc månad месяц 月")
QUARTER = _word_set("q qtr quarter quartal trimestre trim t kwartaal kvartal kw квартал 季度")
DAY = _word_set("day tag jour día giorno dag dzień день 日")
COUNTER = DAY | _word_set("t n i no nr step index row obs tick period")
"""Headings of a column that only numbers the rows."""
TICKER = _word_set(
    """ticker tickers tic symbol stock asset name code isin wkn permno gvkey
    scheme fund instrument security company pair coin variable symbole símbolo simbolo
    symbool titre titolo ativo activo aktie aandeel"""
)

_MONTH_NAMES = """
    january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak январь января;
    february februar février febrero fevereiro febbraio februari luty lutego şubat февраль февраля;
    march märz maerz mrz mars marzo março maart mrt marts marzec marca maret март марта;
    april avril abril aprile kwiecień kwietnia nisan апрель апреля;
    may mai mayo maio maggio mei maj maja mayıs май мая;
    june juni juin junio junho giugno czerwiec czerwca haziran июнь июня;
    july juli juillet julio julho luglio lipiec lipca temmuz июль июля;
    august août agosto augustus augusti sierpień sierpnia ağustos agustus август августа;
    september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября;
    october oktober octobre octubre outubro ottobre październik października ekim октябрь октября;
    november novembre noviembre novembro listopad listopada kasım ноябрь ноября;
    december dezember décembre diciembre dezembro dicembre desember grudzień grudnia aralık
    декабрь декабря"""


@cache
def month_numbers() -> dict[str, int]:
    """The month, 1 to 12, of each name and of each unambiguous start of three letters or more."""
    months: dict[str, set[int]] = {}
    for number, names in enumerate(_MONTH_NAMES.split(";"), 1):
        for name in _word_set(names):
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(number)
    return {start: min(fitting) for start, fitting in months.items() if len(fitting) == 1}
