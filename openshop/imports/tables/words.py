"""The words of headings and cells, in English, German, French, Spanish, Italian, Dutch and Russian.

Case, accents, spaces and punctuation do not count. `*` stands for any further letters of the same word.
"""

WORDS = {
    # What a table is called, or its first column.
    "jobs": "job jobs task tasks order orders workorder* visit visits stop stops delivery deliveries "
    "shipment* pickups appointment* ticket tickets booking* request* work worklist auftrag* aufträge "
    "aufgabe* einsätze termine tâche* interventions missions commandes livraisons tareas trabajos pedido* "
    "entregas visita* lavori ordini consegne taken opdracht* задач* заявк* заказ*",
    "roster": "roster* rota fleet drivers workers employees engineers techs carers caregivers nurses "
    "resources vans trucks shifts personnel dienstplan* fahrzeuge fuhrpark techniciens véhicules flotte "
    "técnicos vehículos flota tecnici veicoli rooster voertuigen исполнители водители",
    "places": "places locations sites depots warehouses hubs bases branches yards facilities standorte orte "
    "lieux dépôts lugares depósitos almacenes luoghi sedi locaties склады места",
    "roads": "roads edges arcs links streets distances matrix travel straßen strecken fahrzeiten trajets "
    "distancias distanze wegen afstanden дороги",
    # What a job is called, from the surest word down.
    "id": "id job jobid jobname task taskid name no nr number ref reference order orderid",
    "title": "job* task* title ticket workorder visit name names auftrag auftragsname aufgabe einsatz "
    "bezeichnung nom tâche intervention mission intitulé nombre tarea trabajo título nome lavoro intervento "
    "commessa naam taak klus opdracht название наименование имя задача задание заявка заказ object",
    "customer": "customer* client* patient* company kunde kunden* firma paciente empresa paziente azienda "
    "klant* bedrijf клиент* заказчик* пациент*",
    "number": "id no nr nº num number code ref reference serial invoice sku pos index row *nr *nummer "
    "kennung rechnung numéro référence facture número código factura codice fattura factuur номер код ид "
    "step schritt étape paso stap шаг",
    # Where it is.
    "location": "location locationid site siteid node nodeid place stop stopid",
    "site": "site location standort einsatzort objekt baustelle lieu chantier emplacement sitio lugar "
    "ubicación luogo sito cantiere locatie объект место точка",
    "address": "address* street city town village addr adresse anschrift straße ort stadt rue ville commune "
    "dirección calle ciudad indirizzo via città comune adres straat plaats stad адрес улица город",
    "lat": "lat latitude latdeg",
    "lon": "lon lng long longitude londeg",
    "latitude": "lat latitud* breite breitengrad* geobreite breedte breedtegraad широта шир",
    "longitude": "lon lng long longitud* länge laenge längengrad* laengengrad* geolänge lengte lengtegraad "
    "долгота долг",
    "x": "x easting",
    "y": "y northing",
    "east": "x e east easting* xcoord* coordx utmx rechtswert ostwert ost est este oost восток abscisse",
    "north": "y n north northing* ycoord* coordy utmy hochwert nordwert nord norte noord север ordonnée",
    "point": "gps coord* koord* position wkt geom geometry geo geolocation latlon* latlng lonlat lnglat "
    "posición posizione positie координат*",
    "depot": "depot yard base hq hub office warehouse home start hof *hof lager basis zentrale dépôt "
    "entrepôt "
    "depósito almacén sede magazzino werf kantoor депо база склад офис",
    # Who does it, and for how long.
    "crew": "crew team technician tech engineer worker employee staff carer nurse driver vehicle van machine "
    "truck courier caregiver inspector installer cleaner operator "
    "resource assignee assignedto trupp kolonne monteur techniker mitarbeiter fahrer fahrzeug équipe "
    "technicien intervenant véhicule equipo cuadrilla técnico operario vehículo squadra operatore veicolo "
    "ploeg medewerker voertuig бригада исполнитель мастер сотрудник машина",
    "crews": "crews teams technicians staff vehicles machines personal kolonnen trupps monteure mitarbeiter "
    "équipes equipos cuadrillas squadre ploegen medewerkers бригады сотрудники",
    "skill": "skill trade operation activity craft gewerk tätigkeit arbeitsgang vorgang leistung métier "
    "compétence activité oficio operación actividad mestiere operazione attività vak activiteit bewerking "
    "операция навык видработ специальность",
    # A job's name, unless the same few come at each customer.
    "task": "task service aufgabe tâche prestation tarea trabajo servicio lavoro servizio taak задача работа "
    "услуга",
    "skills": "skills skillset trades abilities capabilities specialt* specialit* certification* competenc* "
    "qualification* can fähigkeiten gewerke qualifikation* kann "
    "compétences métiers habilidades oficios competencias competenze abilità vaardigheden навыки умения",
    "duration": "duration* time times *dauer *zeit aufwand durée temps duración tiempo durata tempo *duur "
    "*tijd длительность продолжительность время",
    # With these alone, a duration is that of the whole job, and not of one trade among several.
    "whole_job": "service job task work visit stop on site onsite at dwell handling processing unload* "
    "delivery estimated est expected planned standard avg average required needed in of de du di del "
    "arbeit* einsatz* geplant* geschätzt* servicio visita servizio estimée estimada prévue intervention",
    "not_work": "wait* depot buffer slack sla lead delay tolerance flexibility response notice violation gap "
    "max maximum limit overtime ride frequency interval puffer* warte* attente espera attesa",
    "setup": "parking park checkin signin parken parkzeit stationnement aparcamiento estacionamiento "
    "parcheggio parkeren parkeertijd парковк*",
    "preparation": "setup prep preparation access rüstzeit",  # a trade, unless the job has one duration
    "unit": "unit units uom einheit zeiteinheit unité unidad unità eenheid ед единица",
    "service": "service",  # alone, a duration or a trade
    # At the end of a heading, these make it a trade, whatever comes before: "Floor laying", "Code check".
    "work": "cleaning laying fitting painting sanding heating testing tagging coding reading marking "
    "weighing sealing check checks test survey inspection repair install installation care pump support "
    "meter plates crew team",
    "travel": "travel travelling drive driving traveltime fahrzeit fahrt anfahrt* wegzeit trajet déplacement "
    "viaje desplazamiento trayecto viaggio tragitto reistijd rijtijd дорога пути проезд",
    # Numbers that are no durations.
    "phone": "phone telephone tel mobile cell fax telefon telefonnummer handy mobil rufnummer portable "
    "teléfono móvil cellulare telefoon gsm тел телефон",
    "postcode": "zip zipcode postcode postalcode postal plz postleitzahl cp codepostal cap индекс",
    "priority": "priority prio rank urgency priorität dringlichkeit priorité urgence prioridad priorità "
    "prioriteit приоритет срочность urgenza urgencia urgentie pri dringend wichtigkeit importance "
    "важность urgent emergency severity",
    "sequence": "sequence seq reihenfolge volgorde ordre очередь",
    "critical": "critical emergency urgent asap highest immediate veryhigh top c notfall kritisch dringend "
    "sofort urgente urgence critique crítica critica spoed срочн* критич*",
    "high": "high important h hoch wichtig haute élevée alta alto hoog высок*",
    "normal": "normal medium standard regular routine m mittel moyenne normale media normaal gemiddeld "
    "обычн* средн* нормальн*",
    "low": "low lowest minor l niedrig gering basse faible baja bassa laag низк*",
    "closed": "done complete completed closed cancelled canceled finished delivered inactive erledigt "
    "storniert abgeschlossen terminé* annulé* cancelad* completad* annullat* completat* geannuleerd "
    "выполнен* отмен*",
    "total": "total totals grandtotal subtotal sum overall summe *summe gesamt* insgesamt totaux somme "
    "totales suma totale totali somma totaal* subtotaal som итого итог всего сумма soustotal σ",
    "for": "for of für pour du por del per voor по за",
    "average": "average avg mean durchschnitt mittelwert moyenne promedio gemiddelde среднее",
    "door": "room house apartment apt hausnummer civico дом кв квартира подъезд корпус raum zimmer ext",
    "paper": "order po wo asset contract account bestellung vertrag commande contrat pedido contrato ordine "
    "contratto bestelling договор",
    "money": "rate rates price cost costs fee wage pay salary revenue profit lohn stundenlohn preis kosten "
    "betrag prix coût montant precio coste importe prezzo "
    "costo importo prijs bedrag цена стоимость tarif* stundensatz uurtarief тариф",
    "measure": "amount quantity qty count pieces weight volume size width length height area distance floor "
    "level year week month age score rating zone district menge anzahl stück gewicht breite länge höhe "
    "fläche entfernung etage stockwerk jahr woche kw alter bezirk quantité poids année semaine cantidad "
    "peso piso año semana zona quantità piano anno settimana aantal verdieping jaar количество вес этаж год "
    "неделя район altitude elevation units stops tour route budget value wert valeur valor valore waarde "
    "superficie surface oppervlakte площадь высота колво persons people personen personnes personas",
    "qualifier": "cost price height zone floor area level route weight size stock",
    "qualified": "paid ordered quoted net gross each estimate estimated max min due today delivered",
    "note": "note notes comment* description remark* status type category contact email info notiz* "
    "bemerkung* kommentar* beschreibung hinweis* remarque* nota notas observaciones descripción "
    "descrizione opmerking* omschrijving примечани* комментари* описание статус",
    # What is carried.
    "capacity": "capacit* cap payload kapazität nutzlast ladekapazität capacidad capaciteit laadvermogen "
    "portata вместимость грузоподъемность",
    "load": "load loads demand* quantity quantities qty amount menge bedarf ladung charge quantité carga "
    "cantidad carico quantità lading hoeveelheid груз спрос количество",
    "weight": "weight* kg kgs lb lbs tons tonnes gewicht poids peso вес кг",
    "volume": "volume* vol cube cbm m3 litres liters volumen объем",
    "pieces": "pallet* box boxes parcel* package* carton* cases crates bags items pieces seats passengers "
    "paletten pakete kisten colis palettes bultos cajas paquetes colli pacchi паллет* коробк*",
    "pickup": "pickup* pick collect collection backhaul abholung* abholen collecte enlèvement ramassage "
    "recogida ritiro ophalen забор",
    "dropoff": "dropoff* drop delivery deliveries deliver linehaul destination dest lieferung* zustellung "
    "livraison entrega consegna levering bezorging доставка",
    "shipment": "shipment* pair sendung envoi envío spedizione zending",
    # Who may do it, and on what terms.
    "preferred": "prefer* favourite favorite usual wunsch* bevorzugt* stamm* préféré* preferid* preferit* "
    "voorkeur* предпочт*",
    "allowed": "allowed permitted eligible qualified only erlaubt* zugelassen* autorisé* permitid* "
    "ammess* toegestaan допуст*",
    "forbidden": "forbidden excluded exclude banned blocked not avoid gesperrt* ausgeschlossen* interdit* "
    "exclu* prohibid* esclus* uitgesloten запрещ*",
    "together": "same continuity together gleiche* selbe* même mismo stess* zelfde",
    "limit": "max maximum maximal* range limit most höchst* máximo máx massimo макс* лимит",
    "period": "week weekly month monthly year yearly annual woche* monat* semaine mois semana mes "
    "settimana mese maand недел* месяц",
    "hourly": "hour hourly hr h stunde stundensatz stundenlohn std heure horaire hora ora orario uur "
    "uurtarief час",
    "fixed": "fixed fix daily day flat callout route vehicle fixkosten tagessatz fixe fijo fisso vast "
    "фиксированн*",
    "overtime": "overtime ot überstunden* mehrarbeit supplémentaires extra extras straordinari* overuren "
    "overwerk сверхурочн*",
    "pace": "pace efficiency productivity effizienz arbeitstempo rythme efficacité ritmo eficiencia "
    "efficienza werktempo темп",
    "factor": "factor multiplier faktor facteur fattore коэффициент",
    "speed": "speed geschwindigkeit vitesse velocidad velocità snelheid скорость",
    "count": "count quantity qty anzahl cantidad aantal количество",
    "available": "available availability active working works enabled onduty verfügbar aktiv anwesend "
    "disponible actif activo disponibile attivo beschikbaar доступен",
    "off": "off dayoff training rest restday leave annualleave holiday vacation pto sick absent unavailable "
    "closed "
    "frei urlaub krank repos congé malade libre descanso vacaciones riposo ferie malattia vrij verlof ziek "
    "выходной отпуск",
    # The rules of a day.
    "planned": "sched* plan* booked service visit delivery appointment job work requested target execution "
    "shift "
    "geplant* termin* liefer* einsatz* prévu* livraison visite entrega visita programad* consegna gepland*",
    "past": "created creation ordered received updated modified last actual completed invoice "
    "birth hired hire logged opened reported erstellt erfasst créé* creado creación",
    "date": "date dates day days weekday workdays *datum tag jour fecha día data giorno dag дата день",
    "window": "window* timewindow* tw slot timeslot open opening* appointment when *fenster termin uhrzeit "
    "öffnungszeit* créneau* plage fenêtre horaire* rdv ventana franja horario cita finestra fascia orario "
    "appuntamento *venster tijdvak afspraak окно интервал",
    "from": "from start starts starting begin earliest early ready release opening opens notbefore after von "
    "ab beginn frühest* de début dès "
    "desde inicio da dalle inizio van vanaf с от начало entrada apertura nichtvor pasavant auplustôt "
    "alpiùpresto nonprima noantes nietvoor vroegst* неранее нераньше open arbeitsbeginn schichtbeginn "
    "dienstbeginn",
    "until": "until till to end ends ending finish closing closes endby by before bis ende à jusqua fin "
    "hasta alle fine "
    "entro tot einde eind до по конец окончание close notafter arbeitsende schichtende dienstende cierre "
    "chiusura nichtnach pasaprès nolaterthan",
    "start_by": "lateststart startby latest late spätesterbeginn spätestens auplustard amástardar alpiùtardi "
    "uiterlijk непозже непозднее",
    "due": "due dueby deadline fällig fälligkeit frist échéance vencimiento plazo scadenza срок дедлайн "
    "fechalímite datelimite",
    "penalty": "penalty prize strafe strafkosten pénalité penalización penalità penale boete штраф",
    "shift": "shift* workinghours hours schicht* arbeitszeit* dienst* poste horaire* turno* jornada horario "
    "orario werktijd* смена график",
    "break": "break* lunch pause *pause mittag déjeuner repas descanso almuerzo comida pausa pranzo pauze "
    "перерыв обед",
    "home": "home homebase base depot startlocation startsat wohnort startort standort domicile départ "
    "domicilio casa salida partenza thuis standplaats startlocatie дом база старт",
    "leaving": "departure salida départ partenza uscita",  # from the yard, or from work
    "destination": "destination endlocation endsat ziel zielort endort arrivée llegada arrivo eindlocatie "
    "финиш",
    "and": "and or und oder et ou y o e en of и или",
    "days": "day days tag tage jour journée día jornada giorno giornata dag день дня",
    "part": "half whole full all halb* ganz* demi* medio media mezza halve hele весь пол*",
    "times_of_day": "after of opening working office business rush peak",  # before "hours"
    "oclock": "h hrs uhr uur u ч oclock",
    "yes": "yes y true t 1 x ja j wahr oui vrai sí verdadero vero waar да истина o",
    "no": "no n false f 0 nein falsch non faux falso nee onwaar нет ложь",
    "nowhere": "none nowhere anywhere open keine offen aucun ninguno nessuno geen нет",
    # Roads.
    "tail": "from fromid fromlocation fromlocationi fromnode source sourceid origin originid startvid u "
    "node1 start startnode von quelle de départ origine desde origen da partenza van откуда из от",
    "head": "to toid tolocation tolocationj tonode target targetid destination destinationid endvid v "
    "node2 end endnode nach ziel à vers arrivée hasta destino arrivo destinazione naar bestemming куда в до",
    "distance": "distance* dist range length len *strecke entfernung* distanz länge longueur distancia "
    "longitud "
    "distanza lunghezza afstand lengte расстояние длина",
    "cost": "cost weight kosten coût coste costo стоимость",
    "reverse": "reverse back return zurück rück* retour vuelta ritorno terug обратно*",
    "direction": "direction richtung fahrtrichtung sens sentido senso richting направление",
    "oneway": "oneway directed einbahn* sensunique sentidoúnico unidireccional sensounico eenrichting* "
    "односторон*",
    "twoway": "twoway bidirectional bothways both undirected beide* beidseitig doublesens doblesentido "
    "doppiosenso tweerichting* двусторон*",
}

UNITS = {
    "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos "
    "secondi seconden с сек секунда секунды секунд секундах",
    "minutes": "min mins minute minutes minuten mn minuto minutos minuti minuut мин минута минуты минут "
    "минутах",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore u uur uren ч час часа "
    "часы часов часах hs",
    "days": "days tage jours días giorni dagen дни дней",
    "metres": "meter meters metre metres metros metri метры метров",
    "kilometres": "km kilometer kilometers kilometres kilómetros chilometri км",
    "miles": "mi miles",
    "other": "kg eur usd gbp chf rub euro pcs stk m2 m3 kwh кг руб шт",
}

# Units that are plain even where they open a heading, as in "Hours survey".
PLURAL_UNITS = "hours hrs minutes mins stunden minuten heures horas minutos ore minuti uren часы минуты"
# And those that end a compound word, as in "Montagestunden".
UNIT_ENDINGS = {
    "stunden": "hours",
    "std": "hours",
    "werkuren": "hours",
    "manuren": "hours",
    "minuten": "minutes",
}
# And those that are plain anywhere in it, as in "Repair hours needed".
INNER_UNITS = "hours hrs minutes mins stunden std minuten heures horas minutos minuti uren часов часах минут"
IN = "in en в"
ROUGHLY = "ca circa approx about etwa env environ aprox ongeveer около ок примерно"
NOTHING = "- -- – — n/a n.a. na null none nan skip k.a. entfällt keine néant aucun nvt n.v.t. нет"
# From Monday on.
WEEKDAYS = (
    "monday mon mo montag lundi lun lunes lunedì maandag понедельник пн",
    "tuesday tue tues tu dienstag di mardi mar martes martedì dinsdag вторник вт",
    "wednesday wed we mittwoch mi mercredi mer miércoles mié mercoledì woensdag wo среда ср",
    "thursday thu thur thurs th donnerstag do jeudi jeu jueves jue giovedì gio donderdag четверг чт",
    "friday fri fr freitag vendredi ven viernes vie venerdì vrijdag vr пятница пт",
    "saturday sat sa samstag samedi sam sábado sáb sabato zaterdag za суббота сб",
    "sunday sun su sonntag so dimanche dim domingo dom domenica zondag zo воскресенье вс",
)
# How each month's names begin.
MONTHS = (
    *("jan ene gen янв", "feb fév фев", "mar mär mrt maa мар", "apr avr abr апр", "may mai mag mei мая май"),
    *("jun juin giu июн", "jul juil lug июл", "aug aoû ago авг", "sep set сен", "oct okt ott окт"),
    *("nov ноя", "dec dez dic дек"),
)
