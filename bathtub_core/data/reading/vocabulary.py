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
    rf"{UNIT}|t|\w*times?|ttf|ctf|age|lifes?|lives|lifespan|duration|elapsed|mileage|distance|odometer|usage|runtime|"
    r"revolutions|\w*zeit(en)?|\w*dauer|alter|laufleistung|temps|duree|tiempos?|duracion|edad|vida|tempo|durata|"
    r"duracao|idade|\w*tijd|\w*duur|\w*tid|livslangd|czas|cas|aika|время|наработка"
)
FAILURE = (
    r"fail\w*|broken?|breakdown|dead|died|deaths?|defect\w*|fault\w*|events?|cracked|fractured?|ruptured?|"
    r"\w*ausf(a|ae)ll\w*|ausgefallen|defekt\w*|kaputt|gebrochen|bruch|pannes?|defaill\w+|echec|casse\w*|"
    r"fall[ao]\w*|averia\w*|rot[oa]|guast[oi]|falh\w+|avaria\w*|storing|kapot|gefaald|uitval|uitgevallen|"
    r"fel|trasig|haveri|fejl\w*|feil\w*|awari\w+|uszkodz\w+|poruch\w+|vika\w*|отказ\w*"
)
SURVIVAL = (
    r"susp\w*|censored|censure\w*|censurad\w+|censurat\w+|censurer\w+|\w*zensiert\w*|gecensureerd|cenzur\w+|"
    r"surviv(ed|ors?|ing|ant\w*)|running|run ?outs?|alive|working|operating|operational|functioning|"
    r"in (service|use|operation|betrieb|bedrijf|servizio|funzione|uso|ordnung)|active|ok|okay|good|passed|pass|healthy|"
    r"intact\w*|intakt\w*|unfailed|withdrawn|ongoing|end of (test|study)|preventive|preventative|planned|scheduled|"
    r"lauft|laeuft|laufend|uberleb\w+|ueberleb\w+|durchlaufer|funktion\w+|en (service|marche|fonctionnement|servicio)|"
    r"fonctionn\w+|funciona\w+|operativ\w+|superviv\w+|sobreviv\w+|em (servico|operacao)|funzionante|sospes\w+|"
    r"sopravviss\w+|werkend|werkt|i drift|sprawn\w+|dziala\w*|исправ\w+|работает"
)
WITHDRAWN = r"susp\w*|censor\w+|censur\w+|\w*zensiert\w*|survivors?|run ?outs?|unfailed|non|not|no|withdrawn|intakt\w*"
NEGATION = r"no|not|non|never|without|nicht|keine?|ohne|pas|sans|aucune?|sin|senza|nessun\w*|nao|sem|geen|niet|bez|nie"
YES = r"yes|y|true|t|ja|j|wahr|oui|vrai|si|verdadero|vero|sim|verdadeiro|waar|tak|ano|да"
NO = r"no|n|false|nein|falsch|non|faux|falso|nao|nee|onwaar|nej|nei|nie|ne|нет"
NOTHING = r"|none|na|n a|nan|null|nil|keine?r?|aucune?|ninguno|nessuno"
LEFT_CENSORED = r"left( censored)?|lc"
SUMMARY = (
    r"(grand |sub ?)?totals?( \w+)?|sum|summe|gesamt\w*|insgesamt|totale|totaal|somme|suma|somma|soma|summa|razem|"
    r"celkem|итого|mean|average|avg|median|mittelwert|moyenne|promedio|media|std ?dev|mttf|mtbf"
)
COUNT = (
    r"counts?|qty|quantit\w+|freq\w*|number (in|of)|no of|num|\w*anzahl|\w*menge|stuck\w*|stueck\w*|haufigkeit|"
    r"nombre d\w*|effectif|nb|cantidad|frecuencia|quantidade|aantal|antal|liczba|ilosc|pocet|количество"
)
IDENTIFIER = (
    r"id|ids|serial\w*|serien\w+|serie|sn|s n|nr|\w*nummer|numero|index|idx|row|rank|order|unnamed|ref|tag|"
    r"(unit|item|part|asset|sample|specimen|patient|subject|device|test|obs|case|pump|lot) (no|number|num)"
)
DATE = r"\w*dat(e|es|um|a)|fecha|on|at|am|le"
INSTALLED = (
    r"install\w*|instal\w+|start\w*|begin\w*|commission\w*|in service|shipped|sold|deployed|fitted|built|from|"
    r"inbetrieb\w*|einbau\w*|eingebaut|mise en service|debut|inicio|inizio"
)
LAST_SEEN = r"last (seen|observed|checked|inspect\w+|contact|known|report\w*)|as of|observed until|stichtag|censor\w*"

# The first pattern that matches names a header's role.
HEADERS = (
    ("count", rf"{COUNT}|^(n|units|weights?|wt)$"),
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
    ("status", r"status|state(?! end)(?! time)|f (or )?s|zustand|statut|etat|estado|stato|toestand|stan|stav|статус"),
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
    if header.strip() == "#":
        return "identifier"
    if mentions(r"subset id|(group|batch|lot) (id|no|nr|number)", header):
        return "group"
    if mentions(r"(number|no) of (?:" + UNIT + ")|(?:" + UNIT + ") count|anzahl (?:" + UNIT + ")", header):
        return "time"
    for text in (without_brackets(header), header):
        for role, pattern in HEADERS:
            if mentions(pattern, text):
                return role
    return None


def outcome_of(text: str) -> bool | None:
    """True if the words say failure, False if they say survival, None if they say neither or both."""
    if mentions(r"uncensored|unzensiert|exact|complete", text):
        return True
    negated = mentions(NEGATION, text)
    failure, survival = mentions(FAILURE, text), mentions(SURVIVAL, text)
    if failure == survival:
        return False if failure and negated else None
    return failure != negated


def unit_of(header: str) -> str:
    if bracketed := re.search(r"[(\[](.+)[)\]]", header):
        inside = bracketed[1].strip()
        return next((name for name, pattern in UNITS.items() if means(pattern, inside)), inside)
    for name, pattern in UNITS.items():
        if found := re.search(
            rf"\b((?:thousands?|millions?|hundreds?) (?:of )?|10{{2,}} |k ?|kilo ?|mega ?)?(?:{pattern})\b",
            plain(header),
        ):
            prefixed = re.match(r"(k|kilo|mega)cycles", found[0])
            return found[0] if found[1] or prefixed else name
    return ""
