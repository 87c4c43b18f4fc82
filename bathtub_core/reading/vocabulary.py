"""The words that engineers use in headers and status cells, in the main European languages.

Patterns match whole words of text that has been lower-cased and stripped of accents.
"""

import re
import unicodedata
from functools import lru_cache

UNITS = {
    "seconds": r"s|secs?|seconds?|sekunden?|secondes|segundos|secondi",
    "minutes": r"mins|minut\w+",
    "hours": r"h|hrs?|hours?|\w*stunden|std|heures?|horas?|ore|uren|uur|timmar|timer|godzin\w*|hodin\w*|час\w*",
    "days": r"d|days?|tagen?|jours?|dias?|giorni|dagen|dagar|dni|дн\w+",
    "weeks": r"wks?|weeks?|wochen|semaines|semanas|settimane|weken",
    "months": r"months?|monate|mois|meses|mesi|maanden",
    "years": r"yrs?|years?|jahren?|ans|annees|anos|anni|jaren",
    "cycles": r"\w*cycles?|\w*zyklen|lastwechsel|ciclos|cicli|cycli|cykl\w*|цикл\w*",
    "km": r"km|kms|kilomet\w+",
    "miles": r"miles",
}
UNIT = "|".join(UNITS.values())
TIME = (
    rf"{UNIT}|t|\w*times?|ttf|ctf|tbf|survt|meter reading|smr|age|lifes?|lives|lifespan|duration|"
    r"elapsed|mileage|distance|odometer|usage|runtime|"
    r"revolutions|\w*zeit(en)?|\w*dauer|alter|laufleistung|temps|duree|tiempos?|duracion|edad|vida|tempo|durata|"
    r"duracao|idade|\w*tijd|\w*duur|\w*tid|livslangd|czas|cas|aika|время|наработка"
)
FAILURE = (
    r"fail\w*|broken?|breakdown|dead|died|deaths?|defect\w*|fault\w*|events?|cracked|fractured?|ruptured?|"
    r"\w*ausf(a|ae)ll\w*|ausgefallen|defekt\w*|kaputt|gebrochen|bruch|pannes?|defaill\w+|echec|casse\w*|"
    r"fall[ao]\w*|averia\w*|rot[oa]|guast[oi]|falh\w+|avaria\w*|storing|kapot|gefaald|uitval|uitgevallen|"
    r"corrective|nok|hors service|out of (service|order)|"
    r"fel|trasig|haveri|fejl\w*|feil\w*|awari\w+|uszkodz\w+|poruch\w+|vika\w*|отказ\w*"
)
SURVIVAL = (
    r"susp\w*|censored|censure\w*|censurad\w+|censurat\w+|censurer\w+|\w*zensiert\w*|gecensureerd|cenzur\w+|"
    r"surviv(ed|ors?|ing|ant\w*)|running|run ?outs?|alive|working|operating|operational|functioning|"
    r"in (service|use|operation|betrieb|bedrijf|servizio|funzione|uso|ordnung)|active|ok|okay|good|passed|pass|healthy|"
    r"intact\w*|intakt\w*|unfailed|withdrawn|ongoing|end of (test|study)|preventive|preventative|planned|scheduled|"
    r"lauft|laeuft|laufend|uberleb\w+|ueberleb\w+|durchlaufer|funktion\w+|en (service|marche|fonctionnement|servicio)|"
    r"fonctionn\w+|funciona\w+|operativ\w+|superviv\w+|sobreviv\w+|em (servico|operacao)|funzionante|sospes\w+|"
    r"pm|rc|test (stopped|ended)|time expired|still (installed|fitted|on test)|"
    r"sopravviss\w+|werkend|werkt|i drift|sprawn\w+|dziala\w*|исправ\w+|работает"
)
WITHDRAWN = r"susp\w*|censor\w+|censur\w+|\w*zensiert\w*|survivors?|run ?outs?|unfailed|non|not|no|withdrawn|intakt\w*"
NEGATION = (
    r"no|not|non|never|without|zero|nicht|keine?|ohne|ne|pas|sans|aucune?|sin|senza|nessun\w*|nao|sem|geen|niet|bez|nie"
)
YES = r"yes|y|true|t|ja|j|wahr|oui|vrai|si|verdadero|vero|sim|verdadeiro|waar|tak|ano|да"
NO = r"no|n|false|nein|falsch|non|faux|falso|nao|nee|onwaar|nej|nei|nie|ne|нет"
NOTHING = (
    r"|none|na|n a|nan|null|nil|blank|not applicable|keine?r?|entfallt|aucune?|neant|ningun[oa]|nessun[oa]|"
    r"nenhuma?|geen|n v t"
)
FILLER = r"(?:(?:is|has|did|does|was|still|yet|right|noch|unit|de|en|found|observed) )*"
NO_FAILURE = (
    rf"{FILLER}(?:(?:{SURVIVAL}|replaced|removed) )?(?:{NEGATION}|\w+n t|before) "
    rf"{FILLER}(?:{FAILURE})(?: \w+ed| found| yet)?|"
    rf"(?:{FAILURE}) ?(?:free|frei)|(?:fehler|storungs)frei"
)
LEFT_CENSORED = r"left( censored)?|lc"
TOTAL = (
    rf"(grand |sub ?)?totals?( ({UNIT}|time|units|failures|count|general))?|"
    r"sum|(zwischen|gesamt)?summe|gesamt(zeit|\w*ergebnis)?|"
    r"insgesamt|totale|totaal|somme|suma|somma|soma|summa|razem|celkem|итого"
)
STATISTIC = (
    rf"(mean|average|avg|median|min|max|minimum|maximum)( ({UNIT}|time|life))?|std ?dev|stdev|sd|standard deviation|"
    r"count|mttf|mtbf|mittelwert|durchschnitt|standardabweichung|anzahl|moyenne|ecart type|promedio|gemiddelde"
)
THINGS = (
    r"units?|items?|pieces?|pcs|parts|devices|samples|specimens|components|occurrences|observations|cases|rows|"
    r"einheiten|teile|unites|unidades|piezas|pezzi|unita|pecas|stuks"
)
HOW_MANY = (
    r"counts?|qty|qte|qtd|quantit\w+|freq(uency|uence)?|number|no|num|nb|nbre|n|anzahl|menge|stk|st(u|ue)ck(zahl)?|"
    r"how many|haufigkeit|nombre|numero|"
    r"effectif|cantidad|frecuencia|quantidade|aantal|antal|liczba|ilosc|pocet|количество"
)
OF = r"(?:of|de|di|d|der|van|in|with)"
# A whole header that can only mean how many units a row stands for.
COUNT = (
    rf"(?!(number|no|num|nombre|numero)$)((total|unit|item) (?!(number|no|num)$))?"
    rf"({HOW_MANY})( {OF})?( ({THINGS}|state|group))?|"
    rf"({OF} )?(?!(unit|item|piece|rows)$)({THINGS})|group size|repeats|multiplicity"
)
NOT_A_LIFE = r"down ?time|repair|labou?r|warranty|lead|mttr|stillstand\w*|reparatur\w*|ausfalldauer"
REMOVED = r"remov\w+|end|stop\w*|retire\w*|replace\w*|decommission\w*|ausbau\w*|depose|fin"
IDENTIFIER = (
    r"id|ids|serial\w*|serien\w+|serie|sn|s n|nr|\w*nummer|numero|index|idx|row|rank|order(?! type)|unnamed|ref|tag|"
    r"\w+ (no|number|num)$"
)
INSTALLED = (
    r"install\w*|instal\w+|start\w*|begin\w*|commission\w*|in service|shipped|sold|deployed|fitted|built|from|"
    r"inbetrieb\w*|einbau\w*|eingebaut|mise en service|debut|inicio|inizio"
)
LAST_SEEN = r"last (seen|observed|checked|inspect\w+|contact|known|report\w*)|as of|observed until|stichtag|censor\w*"

STATUS = r"status|state(?! end)(?! time)|f (or )?s|zustand|statut|etat|estado|stato|toestand|stan|stav|статус"

# The first pattern that matches names a header's role.
HEADERS = (
    ("count", rf"^(?:{COUNT})$"),
    ("identifier", r"(entry|failure|event) (no|number|num|id)$"),
    ("time", rf"^(?:{TIME}) (to|until|bis)(?= )"),
    ("entry", r"entry|entered|enter|truncat\w+|trunc|tl|tstart|delayed|\w*eintritt\w*|entree|entrada|ingresso"),
    ("identifier", rf"{IDENTIFIER}|^(no|unit|item|part|asset|sample|specimen|patient|subject|device|obs|case|i)$"),
    (
        "lower",
        r"lower|last (inspect\w+|good|ok)|unter\w*|inferi\w+|"
        rf"^(({UNIT}|time|age) )?(left|from|low|lo|l|von|min)( ({TIME}))?$",
    ),
    ("upper", rf"upper|ober\w*|superi\w+|^(({UNIT}|time|age) )?(right|to|high|hi|r|u|bis|max)( ({TIME}))?$"),
    ("start", r"start\w*|begin\w*|initial|anfang\w*|debut|inicio|inizio|at install\w*"),
    ("mode", r"modes?|causes?|mechanism|(failure|fault) (type|code)|\w*ursache|(ausfall|fehler)art|causa|modo|oorzaak"),
    ("status", STATUS),
    ("time", rf"(?!(d|s)$)({TIME})"),
    ("end", r"end|stop|tstop|exit|ende|fin|fine"),
    (
        "status",
        rf"{FAILURE}|{SURVIVAL}|cens\w*|zens\w+|uncensored|observed|outcome|result\w*|action|reason|condition|delta|"
        r"indicator|flag|\w*ereignis|ergebnis|grund|evenement|evento|motif|motivo|esito|^(c|d|e|s)$",
    ),
    (
        "group",
        r"group\w*|grupp\w+|grupo|groep|batch|lot|lote|lotto|charge|subset|site|plant|supplier|vendor|manufacturer|"
        r"hersteller|model\w*|type|typ|treatment|arm|variant|design|fleet|category|class|population|location",
    ),
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:200]).casefold().replace("ł", "l").replace("ø", "o")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters))


def mentions(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", plain(text)))


def means(pattern: str, text: str) -> bool:
    return bool(re.fullmatch(pattern, plain(text)))


def without_brackets(header: str) -> str:
    return re.sub(r"[(\[].*", "", header, flags=re.DOTALL).strip() or header


def role_of(header: str) -> str | None:
    if re.fullmatch(r"(?i)#|\w[^#]* ?#|n ?[°º].*", header.strip()):
        return "identifier"
    if mentions(r"subset id|(group|batch|lot|model) (id|no|nr|number)", header):
        return "group"
    if mentions(r"(number|no) of (?:" + UNIT + ")|(?:" + UNIT + ") count|anzahl (?:" + UNIT + ")", header):
        return "time"
    if mentions(r"hz|rpm", header):
        return None
    for text in (without_brackets(header), header):
        for role, pattern in HEADERS:
            if mentions(pattern, text):
                return role
    return None


def outcome_of(text: str) -> bool | None:
    """True if the words say failure, False if they say survival, None if they say neither or both."""
    if mentions(r"uncensored|unzensiert|exact|complete", text):
        return True
    if means(NO_FAILURE, text) or means(rf"(?:\w+ )?(?:{NEGATION}) (?:{FAILURE}) (?:{TIME}|units|status)", text):
        return False
    if means(rf"{FILLER}(?:{NEGATION}|no longer|stopped) {FILLER}(?:{SURVIVAL})", text):
        return True
    failure, survival = mentions(FAILURE, text), mentions(SURVIVAL, text)
    # "Failed, no signal" is a failure. Any other word that could turn the sense round leaves it in doubt.
    turned = mentions(rf"{NEGATION}|\w+n t|before|free|stopped|ceased|lost", text)
    if failure == survival or (turned and not means(rf"(?:{FAILURE}) .*\b(?:{NEGATION}) \w.*", text)):
        return None
    return failure


def side_of(header: str) -> str | None:
    """ "failures" or "suspensions", if a header holds nothing but that word, with words for a time or a count."""
    name = without_brackets(header)
    around = rf"(?:(?:{HOW_MANY}|{THINGS}|{TIME}|{OF}|to|at|bis|zum|total|new) )*"
    for side, words in (
        ("suspensions", rf"{SURVIVAL}|censor(ing)?|removed|removals|{NO_FAILURE}"),
        ("failures", FAILURE),
    ):
        if re.fullmatch(rf"{around}(?:{words}) {around}", plain(name) + " "):
            # "Operating hours" are every unit's, not only the survivors'.
            return side if side == "failures" or role_of(name) != "time" or mentions(WITHDRAWN, name) else None
    return None


def unit_of(header: str) -> str:
    if bracketed := re.search(r"[(\[](.+)[)\]]", header):
        inside = bracketed[1].strip()
        return next((name for name, pattern in UNITS.items() if means(pattern, inside)), inside)
    header = re.sub(r"(?i)\bF ?(/|or) ?S\b", "", header)  # failed or suspended, not seconds
    for name, pattern in UNITS.items():
        if found := re.search(
            rf"\b((?:thousands?|millions?|hundreds?) (?:of )?|10{{2,}} |k ?|kilo ?|mega ?)?(?:{pattern})\b",
            plain(header),
        ):
            prefixed = re.match(r"(k|kilo|mega)cycles", found[0])
            return found[0] if found[1] or prefixed else name
    return ""
